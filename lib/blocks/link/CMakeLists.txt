# SPDX-License-Identifier: GPL-3.0-or-later
reedmuller_add_layer(link-blocks UNITY FOLDERS ${CMAKE_CURRENT_SOURCE_DIR} ../modem ../radio
                     LINK gnuradio::gnuradio-runtime gnuradio::gnuradio-blocks)
