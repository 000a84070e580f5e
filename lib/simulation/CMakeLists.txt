# SPDX-License-Identifier: GPL-3.0-or-later
find_package(Boost REQUIRED)

reedmuller_add_layer(simulation)
target_link_libraries(reedmuller-simulation PRIVATE Boost::boost)
# The noise is left to the compiler's vectoriser, which distributions' -O2 holds back.
set_source_files_properties(noise.cc frame_source.cc symbol_channel.cc
                            PROPERTIES COMPILE_OPTIONS -O3)
