# SPDX-License-Identifier: GPL-3.0-or-later
# The Debian package that tools/package builds.
set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SECTION comm)
set(CPACK_DEBIAN_PACKAGE_MAINTAINER "The gr-reedmuller contributors <nobody@gr-reedmuller.invalid>"
    CACHE STRING "The maintainer that the Debian package names")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "An encoder and soft-input decoders for Reed-Muller codes as GNU Radio blocks,
a Python module, a C++ library and the gr_reedmuller command.")

set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

# The extension modules load only into the Python and the GNU Radio they were built for.
math(EXPR next_python_minor "${PYTHON_VERSION_MINOR} + 1")
string(REGEX MATCH "^([0-9]+\\.[0-9]+)\\.([0-9]+)" gnuradio_release ${Gnuradio_VERSION})
math(EXPR next_gnuradio_patch "${CMAKE_MATCH_2} + 1")
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS
       "gnuradio (>= ${gnuradio_release})" "gnuradio (<< ${CMAKE_MATCH_1}.${next_gnuradio_patch}~)"
       "python3 (>= 3.${PYTHON_VERSION_MINOR}~)" "python3 (<< 3.${next_python_minor})"
       python3-numpy python3-matplotlib python3-soundfile python3-tqdm)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "coinor-cbc, gir1.2-gtk-3.0, gnuradio-dev")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, iverilog, python3-distributed, python3-scipy, soapysdr-module-all")

file(GLOB CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${CMAKE_CURRENT_LIST_DIR}/debian/*)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

include(CPack)
