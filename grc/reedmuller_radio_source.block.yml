# SPDX-License-Identifier: GPL-3.0-or-later
id: reedmuller_radio_source
label: RM Radio Source
category: '[Reed-Muller]/The packet link'
flags: [python, cpp, throttle]

parameters:
-   id: device
    label: Device
    dtype: string
    default: driver=rtlsdr
-   id: frequency
    label: Frequency (Hz)
    dtype: real
    default: 433.92e6
-   id: symbol_rate
    label: Symbol Rate
    dtype: real
    default: 250e3
-   id: sps
    label: Samples/Symbol
    dtype: int
    default: '4'
-   id: gain
    label: Gain (dB)
    dtype: raw
    default: None
-   id: antenna
    label: Antenna
    dtype: string
    default: ''
    hide: part
-   id: rate
    label: Device Sample Rate
    dtype: raw
    default: None
    hide: part
-   id: ppm
    label: Crystal Error (ppm)
    dtype: real
    default: '0'
    hide: part
-   id: tune_offset
    label: Tune Offset (Hz)
    dtype: raw
    default: None
    hide: part
-   id: bandwidth
    label: Bandwidth (Hz)
    dtype: raw
    default: None
    hide: part
-   id: channel
    label: Channel
    dtype: int
    default: '0'
    hide: part
-   id: settings
    label: Settings
    dtype: string
    default: ''
    hide: part
-   id: stream_args
    label: Stream Arguments
    dtype: string
    default: ''
    hide: part

outputs:
-   domain: stream
    dtype: complex

asserts:
- ${ 'driver' in device }
- ${ frequency > 0 }
- ${ symbol_rate > 0 }
- ${ 2 <= sps <= 32 }
- ${ bandwidth is None or bandwidth > 0 }
- ${ channel >= 0 }
- ${ -1000 <= ppm <= 1000 }

templates:
    imports: from gnuradio import reedmuller
    make: |-
        reedmuller.link.radio_source(
            reedmuller.link.Radio(${device}, ${frequency}, rate=${rate}, gain=${gain},
                                  antenna=${antenna} or None, ppm=${ppm}, tune_offset=${tune_offset},
                                  bandwidth=${bandwidth}, channel=${channel}, settings=${settings},
                                  stream_args=${stream_args}),
            symbol_rate=${symbol_rate}, sps=${sps})
    callbacks:
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Device', lambda:${device})
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Frequency (Hz)', lambda:self.${id}.set_frequency(${frequency}))
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Symbol Rate', lambda:${symbol_rate})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Samples/Symbol', lambda:${sps})
    - reedmuller.blocks.live.apply(self.__class__, '${id}', 'Gain (dB)', lambda:self.${id}.set_gain(${gain}))
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Antenna', lambda:${antenna})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Device Sample Rate', lambda:${rate})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Crystal Error (ppm)', lambda:${ppm})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Tune Offset (Hz)', lambda:${tune_offset})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Bandwidth (Hz)', lambda:${bandwidth})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Channel', lambda:${channel})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Settings', lambda:${settings})
    - reedmuller.blocks.live.keep(self.__class__, '${id}', 'Stream Arguments', lambda:${stream_args})

cpp_templates:
    includes: ['#include <gnuradio/reedmuller/radio_blocks.h>']
    declarations: reedmuller::radio_source::sptr ${id};
    make: |-
        <%! from gnuradio.reedmuller.blocks.cpp_output import expression %>\
        {
            reedmuller::Radio given;
            given.device = ${expression(device)};
            given.frequency = ${expression(frequency)};
            given.rate = ${expression(rate)};
            given.gain = ${expression(gain)};
            given.ppm = ${expression(ppm)};
            given.tune_offset = ${expression(tune_offset)};
            given.bandwidth = ${expression(bandwidth)};
            given.channel = ${expression(channel)};
            given.settings = ${expression(settings)};
            given.stream_args = ${expression(stream_args)};
            if (const std::string name = ${expression(antenna)}; !name.empty()) {
                given.antenna = name;
            }
            this->${id} = reedmuller::radio_source::make(
                given, ${expression(symbol_rate)}, ${expression(sps)});
        }
    callbacks:
    - set_frequency(${frequency})
    - set_gain(${'std::nullopt' if str(gain) == 'None' else gain})
    link: ['gnuradio::gnuradio-reedmuller']
    packages: [gnuradio-reedmuller]

documentation: |-
    Any SoapySDR radio, as "gr_reedmuller rx" uses it. It gives Symbol Rate times Samples/Symbol samples a second, whatever the rate of the device.

    Device: SoapySDR's arguments, which must name the driver, such as driver=hackrf, driver=plutosdr, driver=lime or driver=uhd.

    Gain and Antenna: None and an empty name leave them as the driver has them.

    Device Sample Rate: None chooses one that the device is specified for.

    Bandwidth: the width of the analogue filter. With None it is set only if it would otherwise cut the signal or pass its images.

    Channel: which of the device's channels to use, from 0.

    Settings and Stream Arguments: the driver's own, as KEY=VALUE with commas between them, such as biastee=true. "SoapySDRUtil --probe" lists them.

    Crystal Error: how fast the radio's crystal runs, as for rtl_sdr -p.

    Tune Offset: how far above the signal to tune. None moves the DC spike out of the band, where there is room.

    The first sample has the tags rx_freq, which is the signal's frequency, and rx_rate. It also has rx_time if the driver gives times. These tags come again after each retuning and each overflow.

    Frequency and Gain can change while the flowgraph runs. If the radio refuses a value, it keeps the old one. An RM Radio Sink with the same Device shares the radio. If the radio fails, the block logs why and ends.

file_format: 1
