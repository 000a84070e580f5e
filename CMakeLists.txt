# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.18)
project(gr-reedmuller VERSION 2.0.0 LANGUAGES CXX C
        DESCRIPTION "Reed-Muller codes for GNU Radio")

option(ENABLE_GNURADIO "Build the blocks and the link; OFF is what pip installs" ON)
option(ENABLE_TESTING "Build the C++ tests" OFF)
option(REEDMULLER_EMULATED_TESTS "Also test other CPUs, with QEMU and a cross compiler" ON)

include(cmake/CompilerSettings.cmake)
include(GNUInstallDirs)

if(NOT ENABLE_GNURADIO)
    include(cmake/Standalone.cmake NO_POLICY_SCOPE)
    add_subdirectory(lib)
    add_subdirectory(python)
    return()
endif()

include(cmake/Dependencies.cmake)
add_subdirectory(lib)
add_subdirectory(python)
add_subdirectory(apps)
include(cmake/Install.cmake)
include(cmake/Package.cmake)

if(ENABLE_TESTING)
    enable_testing()
    add_subdirectory(tests)
endif()
