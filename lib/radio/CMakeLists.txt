# SPDX-License-Identifier: GPL-3.0-or-later
reedmuller_add_layer(radio UNITY LINK gnuradio::gnuradio-audio gnuradio::gnuradio-blocks
                     gnuradio::gnuradio-filter)

option(ENABLE_SOAPYSDR "Reach radios through SoapySDR, if it is found" ON)
if(ENABLE_SOAPYSDR)
    find_package(SoapySDR 0.8 CONFIG QUIET)
endif()
if(ENABLE_SOAPYSDR AND SoapySDR_FOUND)
    target_link_libraries(reedmuller-radio PRIVATE SoapySDR)
    target_compile_definitions(reedmuller-radio PRIVATE REEDMULLER_WITH_SOAPYSDR)
elseif(ENABLE_SOAPYSDR)
    message(WARNING "SoapySDR 0.8 or later was not found: the link works without radios only")
endif()
