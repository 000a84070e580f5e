# SPDX-License-Identifier: GPL-3.0-or-later
include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-reedmuller)
install(TARGETS gnuradio-reedmuller EXPORT gnuradio-reedmullerTargets)
install(EXPORT gnuradio-reedmullerTargets NAMESPACE gnuradio:: DESTINATION ${package_dir})
write_basic_package_version_file(gnuradio-reedmullerConfigVersion.cmake
                                 COMPATIBILITY AnyNewerVersion)
install(FILES cmake/gnuradio-reedmullerConfig.cmake
              ${PROJECT_BINARY_DIR}/gnuradio-reedmullerConfigVersion.cmake
        DESTINATION ${package_dir})

set(not_installed PATTERN .* EXCLUDE PATTERN __pycache__ EXCLUDE)
install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY grc/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks
        ${not_installed})
install(DIRECTORY examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/reedmuller
        USE_SOURCE_PERMISSIONS ${not_installed})
install(FILES MANIFEST.yml RENAME MANIFEST-${PROJECT_VERSION}.yml
        DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/manifests/reedmuller)
install(FILES README.md LICENSE CITATION.cff TYPE DOC)
install(FILES CHANGELOG.md TYPE DOC)
install(DIRECTORY docs TYPE DOC ${not_installed} PATTERN reference EXCLUDE)

add_custom_target(uninstall VERBATIM
                  COMMAND ${CMAKE_COMMAND} -DMANIFEST=${PROJECT_BINARY_DIR}/install_manifest.txt
                          -P ${CMAKE_CURRENT_LIST_DIR}/Uninstall.cmake)
