#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Counts the packets that RM Framer and RM Deframer get through modems of stock blocks.

The modems are those of the flowgraphs beside this file, run as fast as they go.
"""
import argparse
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pmt
from gnuradio import analog, blocks, channels, digital, fft, filter, gr
from gnuradio import reedmuller as rm
from gnuradio.digital import ofdm_txrx

CODE, UNCODED = rm.Code(7, 3), rm.Code(3, 3)
PACKET_BYTES = 32
SPS = 4
#: In cycles a sample, and as a ratio.
FREQUENCY_OFFSET, CLOCK_OFFSET = 1e-4, 50e-6
#: The receiver's loops settle on so many bytes of fill before the first frame.
SETTLING_BYTES = 1500

FFT_LENGTH, PREFIX_LENGTH = 64, 16
PILOTS = ((-21, -7, 7, 21),)
PILOT_SYMBOLS = ((1, 1, 1, -1),)
CARRIERS = ([carrier for carrier in range(-26, 27) if carrier not in (0, *PILOTS[0])],)
SYNC_WORDS = [make(FFT_LENGTH, CARRIERS, PILOTS)
              for make in (ofdm_txrx._make_sync_word1, ofdm_txrx._make_sync_word2)]
OFDM = {"occupied_carriers": CARRIERS, "pilot_carriers": PILOTS, "pilot_symbols": PILOT_SYMBOLS,
        "packet_length_tag_key": "packet_len"}
ECHO = [1, 0, 0.4j]
#: Silent samples after each OFDM packet. With none, the stock demultiplexer misses some.
GAP = 400


def channel(noise_power: float, seed: int, taps: Sequence[complex]) -> gr.basic_block:
    return channels.channel_model(math.sqrt(noise_power), FREQUENCY_OFFSET, 1 + CLOCK_OFFSET, taps,
                                  seed, True)


@dataclass
class Psk:
    """A modem around the stock Constellation Modulator."""

    name: str
    esn0_db: float
    constellation: digital.constellation
    #: The Costas Loop's order, which is also its number of locks. With 0 there is no loop, and the
    #: coding is differential.
    locks: int = 0
    #: In cycles a symbol.
    doppler: float = 0
    bursts: bool = False

    def modulator(self) -> gr.basic_block:
        return digital.generic_mod(self.constellation, self.locks == 0, SPS)

    def receiver(self, lock: int, seed: int) -> list[gr.basic_block]:
        """From the modulator's samples to symbols, which are turned to the given lock."""
        power = np.mean(np.abs(self.constellation.points())**2)
        chain = [blocks.multiply_const_cc(power**-0.5)]
        if self.doppler:
            chain.append(channels.fading_model(8, self.doppler / SPS, False, 4, seed))
        chain += [
            channel(SPS / 10**(self.esn0_db / 10), seed, [1]),
            filter.fir_filter_ccf(1, filter.firdes.root_raised_cosine(1, SPS, 1, 0.35, 11 * SPS)),
            digital.symbol_sync_cc(digital.TED_SIGNAL_TIMES_SLOPE_ML, SPS, 0.01, 1, 0.2, 0.002)]
        if self.locks:
            chain += [digital.costas_loop_cc(0.008, self.locks),
                      blocks.multiply_const_cc(np.exp(2j * np.pi * lock / self.locks))]
        return chain


BPSK = digital.constellation_bpsk()
TUTORIAL_QPSK = digital.constellation_rect(
    [0.707 + 0.707j, -0.707 + 0.707j, -0.707 - 0.707j, 0.707 - 0.707j], [0, 1, 2, 3], 4, 2, 2, 1, 1)
PSK_MODEMS = [
    Psk("DBPSK", 3.5, BPSK),
    Psk("DQPSK", 7.5, digital.constellation_dqpsk()),
    Psk("DBPSK in fading", 20, BPSK, doppler=0.004),
    Psk("BPSK", 0, BPSK, locks=2),
    Psk("BPSK in lone bursts", 3, BPSK, locks=2, bursts=True),
    Psk("The tutorial's QPSK", 6.5, TUTORIAL_QPSK, locks=4),
    Psk("8PSK", 9, digital.psk_constellation(8), locks=8),
    Psk("16-QAM", 12, digital.qam_constellation(16, False, "gray"), locks=4)]


def gmsk(esn0_db: float, seed: int) -> list[gr.basic_block]:
    """From packed bytes to soft values. The stock GMSK Demod would give hard bits."""
    return [
        digital.gmsk_mod(SPS, 0.35),
        channel(SPS / 10**(esn0_db / 10), seed, [1]),
        filter.fir_filter_ccf(1, filter.firdes.low_pass(1, SPS, 0.55, 0.3)),
        analog.quadrature_demod_cf(2 * SPS / math.pi),
        analog.rail_ff(-1, 1),
        blocks.moving_average_ff(SPS, 1 / SPS),
        digital.symbol_sync_ff(digital.TED_GARDNER, SPS, 0.004, 1, 0.5, 0.002)]


def soft_ofdm_receiver() -> gr.hier_block2:
    """The parts of the stock OFDM Receiver, less its slicer and its CRC."""
    def equaliser(skipped: int, soft: bool, fixed_length: int) -> gr.basic_block:
        taps = digital.ofdm_equalizer_simpledfe(FFT_LENGTH, bpsk, CARRIERS, PILOTS, PILOT_SYMBOLS,
                                                skipped, 0.1, True, soft)
        return digital.ofdm_frame_equalizer_vcvc(taps.base(), PREFIX_LENGTH, "frame_len", True,
                                                 fixed_length)

    bpsk = digital.constellation_bpsk().base()
    receiver = gr.hier_block2("soft_ofdm", gr.io_signature(1, 1, 8), gr.io_signature(1, 1, 4))
    detector, mixer = digital.ofdm_sync_sc_cfb(FFT_LENGTH, PREFIX_LENGTH, False, 0.7), \
        blocks.multiply_cc()
    parts = digital.header_payload_demux(3, FFT_LENGTH, PREFIX_LENGTH, "frame_len", "", True)
    parser = digital.packet_headerparser_b(
        digital.packet_header_ofdm(CARRIERS, 1, "packet_len", "frame_len").base())
    receiver.connect(receiver, blocks.delay(8, FFT_LENGTH + PREFIX_LENGTH), mixer, parts)
    receiver.connect(receiver, detector, analog.frequency_modulator_fc(-2 / FFT_LENGTH), (mixer, 1))
    receiver.connect((detector, 1), (parts, 1))
    receiver.connect(
        parts, fft.fft_vcc(FFT_LENGTH, True, (), True), digital.ofdm_chanest_vcvc(*SYNC_WORDS, 1),
        equaliser(0, False, 1), digital.ofdm_serializer_vcc(FFT_LENGTH, CARRIERS, "frame_len"),
        digital.constellation_decoder_cb(bpsk), parser)
    receiver.msg_connect(parser, "header_data", parts, "header_data")
    receiver.connect(
        (parts, 1), fft.fft_vcc(FFT_LENGTH, True, (), True), equaliser(1, True, 0),
        digital.ofdm_serializer_vcc(FFT_LENGTH, CARRIERS, "frame_len", "packet_len", 1),
        rm.soft_demapper_cf(1), receiver)
    return receiver


def through(source: gr.basic_block, chain: Sequence[gr.basic_block], sink: gr.basic_block) -> None:
    top = gr.top_block()
    top.connect(source, *chain, sink)
    top.run()


def unbroken_stream(code: rm.Code, payloads: Sequence[bytes]) -> gr.basic_block:
    """A source of frames back to back, with fill before and after them."""
    framer, fill = rm.Framer(code), np.random.default_rng(0).integers(0, 256, SETTLING_BYTES)
    data = np.concatenate([fill, *(np.packbits(framer.frame(each)) for each in payloads), fill])
    return blocks.vector_source_b(data.tolist())


def lone_bursts(code: rm.Code, payloads: Sequence[bytes], modem: Psk) -> np.ndarray:
    """RM Framer's bursts as samples, each at its own phase and after its own pause."""
    framer, sent = rm.framer_b(code, packed_output=True), blocks.vector_sink_c()
    for payload in payloads:
        framer._post(pmt.intern("in"), pmt.cons(pmt.PMT_NIL, pmt.to_pmt(np.uint8(list(payload)))))
    framer._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
    through(framer, [modem.modulator()], sent)
    random = np.random.default_rng(0)
    return np.concatenate([np.pad(burst * np.exp(7j * random.random()), random.integers(1000, 3000))
                           for burst in np.array_split(sent.data(), len(payloads))])


def delivered_by_psk(code: rm.Code, payloads: Sequence[bytes], modem: Psk, lock: int,
                     seed: int) -> int:
    deframer = rm.deframer_c(rm.Decoder(code, "auto"), modem.constellation, modem.locks == 0)
    if modem.bursts:
        through(blocks.vector_source_c(lone_bursts(code, payloads, modem)),
                modem.receiver(lock, seed), deframer)
    else:
        through(unbroken_stream(code, payloads), [modem.modulator(), *modem.receiver(lock, seed)],
                deframer)
    return int(deframer.counters().packets)


def delivered_by_gmsk(code: rm.Code, payloads: Sequence[bytes], esn0_db: float, seed: int) -> int:
    deframer = rm.deframer_f(rm.Decoder(code, "auto"))
    through(unbroken_stream(code, payloads), gmsk(esn0_db, seed), deframer)
    return int(deframer.counters().packets)


def ofdm_signal(packets: Sequence[bytes], snr_db: float, seed: int) -> gr.basic_block:
    """A source of the stock transmitter's packets after the channel, and then of noise alone."""
    length, sent, received = len(packets[0]), blocks.vector_sink_c(), blocks.vector_sink_c()
    through(blocks.vector_source_b(list(b"".join(packets))),
            [blocks.stream_to_tagged_stream(1, 1, length, "packet_len"), digital.ofdm_tx(**OFDM),
             digital.burst_shaper_cc([], 0, GAP, False, "packet_len")], sent)
    power = np.sum(abs(np.convolve(sent.data(), ECHO))**2) / (len(sent.data()) - GAP * len(packets))
    through(blocks.vector_source_c(np.pad(sent.data(), 4000)),
            [channel(power / 10**(snr_db / 10), seed, ECHO)], received)
    return blocks.vector_source_c(received.data())


def delivered_by_ofdm(payloads: Sequence[bytes], snr_db: float, seed: int) -> tuple[int, int]:
    """With our frames, and by the stock transmitter and receiver alone."""
    # The stock transmitter sends each byte's lowest bit first.
    frames = [np.packbits(rm.Framer(CODE).frame(each), bitorder="little").tobytes()
              for each in payloads]
    deframer, plain = rm.deframer_f(rm.Decoder(CODE, "auto")), blocks.vector_sink_b()
    through(ofdm_signal(frames, snr_db, seed), [soft_ofdm_receiver()], deframer)
    through(ofdm_signal(payloads, snr_db, seed), [digital.ofdm_rx(**OFDM)], plain)
    return deframer.counters().packets, len(plain.data()) // PACKET_BYTES


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--packets", type=int, default=1000, help="for each row")
    parser.add_argument("--seed", type=int, default=1, help="of the payloads and the noise")
    arguments = parser.parse_args()
    gr.logging().set_default_level(gr.log_levels.err)
    random, seed = np.random.default_rng(arguments.seed), arguments.seed
    payloads = [random.bytes(PACKET_BYTES) for _ in range(arguments.packets)]

    def row(name: str, coded: int, uncoded: int) -> None:
        print(f"{name}: {coded} coded and {uncoded} uncoded of {len(payloads)}", flush=True)

    for modem in PSK_MODEMS:
        row(f"{modem.name}{', in its worst lock' * bool(modem.locks)}, Es/N0 {modem.esn0_db} dB",
            min(delivered_by_psk(CODE, payloads, modem, lock, seed)
                for lock in range(modem.locks or 1)),
            delivered_by_psk(UNCODED, payloads, modem, 0, seed))
    row("GMSK, Es/N0 7.5 dB",
        *(delivered_by_gmsk(code, payloads, 7.5, seed) for code in (CODE, UNCODED)))
    row("OFDM with an echo, SNR 10 dB", *delivered_by_ofdm(payloads, 10, seed))


if __name__ == "__main__":
    main()
