# SPDX-License-Identifier: GPL-3.0-or-later
find_package(Boost REQUIRED COMPONENTS unit_test_framework)

# Each folder's test_*.cc files make one program. It links the library's objects, so it
# reaches the classes that the shared library hides.
get_target_property(layers gnuradio-reedmuller LINK_LIBRARIES)
file(GLOB folders LIST_DIRECTORIES true CONFIGURE_DEPENDS *)
foreach(folder ${folders})
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/test_*.cc)
    if(sources)
        get_filename_component(name ${folder} NAME)
        add_executable(test_${name} main.cc ${sources})
        target_link_libraries(test_${name} PRIVATE ${layers} Boost::unit_test_framework)
        target_compile_options(test_${name} PRIVATE -O1)
        set_target_properties(test_${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
        add_test(NAME ${name} COMMAND test_${name})
    endif()
endforeach()

# The sanitizers' shadow memory does not work under an emulator.
if(REEDMULLER_EMULATED_TESTS AND CMAKE_SYSTEM_NAME STREQUAL Linux
   AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64 AND NOT REEDMULLER_SANITIZE)
    add_subdirectory(cpus)
endif()

# tools/sanitize loads this over an ordinary build, which spares it building the blocks again.
if(REEDMULLER_SANITIZE)
    add_library(reedmuller-core-alone SHARED EXCLUDE_FROM_ALL)
    target_link_libraries(reedmuller-core-alone PRIVATE ${REEDMULLER_CORE_TARGETS})
endif()

# Tests build these against the installed module. Listing them shows them to clang-tidy.
add_library(linted-only OBJECT EXCLUDE_FROM_ALL
            ../examples/cpp/loopback.cc install/consumer/consumer.cc link/soapy_device.cc
            link/fake_hackrf.cc link/fake_rtlsdr.cc link/fake_sound_card.cc)
set_target_properties(linted-only PROPERTIES UNITY_BUILD OFF)
target_link_libraries(linted-only PRIVATE gnuradio-reedmuller)
