# SPDX-License-Identifier: GPL-3.0-or-later
reedmuller_add_layer(blocks UNITY FOLDERS channel codec runtime
                     LINK gnuradio::gnuradio-runtime gnuradio::gnuradio-blocks gnuradio::gnuradio-fec
                          gnuradio::gnuradio-digital)
