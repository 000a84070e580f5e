# SPDX-License-Identifier: GPL-3.0-or-later
reedmuller_add_layer(link UNITY
                     LINK gnuradio::gnuradio-fft gnuradio::gnuradio-filter gnuradio::gnuradio-blocks
                          gnuradio::gnuradio-digital)
