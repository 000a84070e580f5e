# SPDX-License-Identifier: GPL-3.0-or-later
if(APPLE)
    set(module_folder @loader_path)
else()
    set(module_folder $ORIGIN)
endif()

if(ENABLE_GNURADIO)
    set(package_dir ${GR_PYTHON_DIR}/gnuradio/reedmuller)
    get_filename_component(full_package_dir ${package_dir} ABSOLUTE
                           BASE_DIR ${CMAKE_INSTALL_PREFIX})
    file(RELATIVE_PATH library_from_package ${full_package_dir} ${CMAKE_INSTALL_FULL_LIBDIR})
else()
    set(package_dir ${standalone_package_dir})
    set(library_from_package .)
endif()

# Each folder under bindings/ is one extension module: bindings/core is _core.
file(GLOB module_files CONFIGURE_DEPENDS bindings/*/module.cc)
foreach(module_file ${module_files})
    get_filename_component(folder ${module_file} DIRECTORY)
    get_filename_component(name ${folder} NAME)
    if(name IN_LIST modules_left_out)
        continue()
    endif()
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cc)
    pybind11_add_module(_${name} NO_EXTRAS ${sources})
    target_link_libraries(_${name} PRIVATE gnuradio-reedmuller)
    target_include_directories(_${name} PRIVATE bindings)
    target_compile_definitions(_${name} PRIVATE REEDMULLER_VERSION="${PROJECT_VERSION}"
                               ${gnuradio_pybind11_definitions})
    # Glue gains nothing from heavy optimisation, which triples its compile time.
    target_compile_options(_${name} PRIVATE -O1)
    set_target_properties(_${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0
                          INSTALL_RPATH "${module_folder}/${library_from_package}")
    install(TARGETS _${name} LIBRARY DESTINATION ${package_dir})
endforeach()
if(ENABLE_GNURADIO)
    target_link_libraries(_blocks PRIVATE gnuradio::gnuradio-digital)
endif()

install(DIRECTORY reedmuller/ DESTINATION ${package_dir} PATTERN __pycache__ EXCLUDE)
