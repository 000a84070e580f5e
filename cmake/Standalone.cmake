# SPDX-License-Identifier: GPL-3.0-or-later
# What the build without GNU Radio needs: Python, pybind11 and three libraries' headers.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)

# A conda environment has the headers beside its Python, whether it is active or not.
get_filename_component(python_prefix ${Python_EXECUTABLE}/../.. ABSOLUTE)
list(APPEND CMAKE_PREFIX_PATH ${python_prefix})
find_package(pybind11 2.9 CONFIG REQUIRED)

# Highway is not optional here, as there is no VOLK to fall back on.
find_path(HIGHWAY_INCLUDE_DIR hwy/highway.h)
find_path(JSON_INCLUDE_DIR nlohmann/json.hpp)
find_path(Boost_INCLUDE_DIR boost/math/distributions/binomial.hpp)
if(NOT (HIGHWAY_INCLUDE_DIR AND JSON_INCLUDE_DIR AND Boost_INCLUDE_DIR))
    message(FATAL_ERROR
            "The headers of Highway, nlohmann/json and Boost are needed. Run one of:\n"
            "  apt install libhwy-dev nlohmann-json3-dev libboost-dev\n"
            "  conda install -c conda-forge libhwy nlohmann_json libboost-headers")
endif()

if(SKBUILD)
    # The wheel's root. Newer releases of CMake ask before they take the dot out of a path.
    if(POLICY CMP0177)
        cmake_policy(SET CMP0177 NEW)
    endif()
    set(GR_PYTHON_DIR .)
else()
    set(GR_PYTHON_DIR lib/python CACHE STRING "Where Python packages go, from the prefix")
endif()

# The package does not take the full installation's folder, so that neither overwrites the other.
# python/standalone/reedmuller.py gives it its name.
set(standalone_package_dir ${GR_PYTHON_DIR}/gnuradio/_reedmuller)
install(FILES python/standalone/reedmuller.py DESTINATION ${GR_PYTHON_DIR}/gnuradio)
set(modules_left_out blocks link)
foreach(name ${modules_left_out})
    install(FILES python/standalone/needs_gnuradio.py RENAME _${name}.py
            DESTINATION ${standalone_package_dir})
endforeach()
