# SPDX-License-Identifier: GPL-3.0-or-later
# Finds GNU Radio and pybind11, and says in one line if something is too old.

function(reedmuller_require_version name found oldest)
    if(found VERSION_LESS oldest)
        message(FATAL_ERROR "${name} ${found} is too old: ${oldest} is the least")
    endif()
endfunction()

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    reedmuller_require_version(GCC ${CMAKE_CXX_COMPILER_VERSION} 11)
elseif(NOT CMAKE_CXX_COMPILER_ID MATCHES Clang)
    message(FATAL_ERROR "The compiler must be GCC or Clang, not ${CMAKE_CXX_COMPILER_ID}")
endif()

find_package(Gnuradio 3.10.1 CONFIG QUIET COMPONENTS audio blocks fec fft filter analog digital)
if(NOT Gnuradio_FOUND AND Gnuradio_CONSIDERED_VERSIONS)
    list(GET Gnuradio_CONSIDERED_VERSIONS 0 found_version)
    reedmuller_require_version("GNU Radio" ${found_version} 3.10.1)
endif()
if(NOT Gnuradio_FOUND)
    # Again, to give CMake's own account of what is missing.
    find_package(Gnuradio 3.10.1 CONFIG REQUIRED COMPONENTS audio blocks fec fft filter analog digital)
endif()
reedmuller_require_version(Python ${PYTHON_VERSION_MAJOR}.${PYTHON_VERSION_MINOR} 3.10)

find_package(pybind11 REQUIRED)
reedmuller_require_version(pybind11 ${pybind11_VERSION} 2.9)

# Modules share classes only if pybind11 gives them the same ABI name. conda-forge's GNU Radio
# blanks parts of that name in its own module helper, so we define whatever that file does.
set(gnuradio_pybind11_definitions "")
if(EXISTS ${Gnuradio_DIR}/GrPybind.cmake)
    file(READ ${Gnuradio_DIR}/GrPybind.cmake helper)
    string(REGEX MATCHALL "PYBIND11_[A-Z_]+=\"[^\"]*\"" gnuradio_pybind11_definitions "${helper}")
    list(REMOVE_DUPLICATES gnuradio_pybind11_definitions)
endif()
