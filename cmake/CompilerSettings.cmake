# SPDX-License-Identifier: GPL-3.0-or-later
if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# GNU Radio may be in a prefix that the loader does not search.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

# Fusing a multiply and an add would make results depend on the CPU.
add_compile_options(-Wall -Wextra -ffp-contract=off -fno-math-errno)

set(REEDMULLER_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")
if(REEDMULLER_SANITIZE)
    add_compile_options(-fsanitize=${REEDMULLER_SANITIZE} -fno-sanitize-recover=all)
    add_link_options(-fsanitize=${REEDMULLER_SANITIZE})
endif()
