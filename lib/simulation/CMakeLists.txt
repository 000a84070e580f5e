# SPDX-License-Identifier: GPL-3.0-or-later
find_path(Boost_INCLUDE_DIR boost/math/distributions/binomial.hpp REQUIRED)

reedmuller_add_layer(simulation)
target_include_directories(reedmuller-simulation SYSTEM PRIVATE ${Boost_INCLUDE_DIR})
# The noise is left to the compiler's vectoriser, which distributions' -O2 holds back.
set_source_files_properties(noise.cc frame_source.cc symbol_channel.cc
                            PROPERTIES COMPILE_OPTIONS -O3)
