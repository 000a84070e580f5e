# SPDX-License-Identifier: GPL-3.0-or-later
include(core.cmake)
set(REEDMULLER_CORE_TARGETS ${core_targets} PARENT_SCOPE)

add_library(gnuradio-reedmuller SHARED)
if(ENABLE_GNURADIO)
    set_target_properties(gnuradio-reedmuller PROPERTIES
                          VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
    target_link_libraries(gnuradio-reedmuller
                          PUBLIC gnuradio::gnuradio-runtime gnuradio::gnuradio-fec)
    file(GLOB layers CONFIGURE_DEPENDS */CMakeLists.txt */*/CMakeLists.txt)
else()
    # Under a name of its own, so that the loader never takes it for the full library.
    set_target_properties(gnuradio-reedmuller PROPERTIES OUTPUT_NAME reedmuller-standalone)
    install(TARGETS gnuradio-reedmuller LIBRARY DESTINATION ${standalone_package_dir})
    set(layers simulation/CMakeLists.txt)
endif()
target_compile_features(gnuradio-reedmuller PUBLIC cxx_std_17)
target_include_directories(gnuradio-reedmuller PUBLIC
                           $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
foreach(target ${core_targets})
    target_link_libraries(gnuradio-reedmuller PRIVATE $<BUILD_INTERFACE:${target}>)
endforeach()

# reedmuller_add_layer(NAME [UNITY] [FOLDERS folders...] [LINK libraries...]) builds the sources
# in and below those folders, or the current one, into the library. UNITY compiles them as one,
# which pays where each includes the GNU Radio runtime's slow headers.
function(reedmuller_add_layer name)
    cmake_parse_arguments(layer "UNITY" "" "FOLDERS;LINK" ${ARGN})
    if(NOT layer_FOLDERS)
        set(layer_FOLDERS ${CMAKE_CURRENT_SOURCE_DIR})
    endif()
    list(TRANSFORM layer_FOLDERS APPEND /*.cc)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer_FOLDERS})
    add_library(reedmuller-${name} OBJECT ${sources})
    set_target_properties(reedmuller-${name} PROPERTIES
                          UNITY_BUILD ${layer_UNITY} UNITY_BUILD_BATCH_SIZE 0)
    target_link_libraries(reedmuller-${name} PUBLIC reedmuller-core ${layer_LINK})
    target_link_libraries(gnuradio-reedmuller PRIVATE $<BUILD_INTERFACE:reedmuller-${name}>)
endfunction()

foreach(layer ${layers})
    get_filename_component(folder ${layer} DIRECTORY)
    add_subdirectory(${folder})
endforeach()
