# SPDX-License-Identifier: GPL-3.0-or-later
"""GNU Radio blocks and gr-fec objects."""
from .._blocks import (
    BlockCounters,
    ErrorTotals,
    awgn_cc,
    awgn_ff,
    codec_block,
    decoder_bb,
    decoder_block,
    decoder_fb,
    decoder_pdu,
    decoder_tagged_bb,
    decoder_tagged_fb,
    encoder_bb,
    encoder_pdu,
    encoder_tagged_bb,
    error_rate_bf,
    fec_decoder,
    fec_encoder,
    soft_decoder_ff,
    soft_demapper_cf,
)
from . import companion as companion  # noqa: F401
from . import live as live  # noqa: F401

__all__ = [
    "BlockCounters",
    "ErrorTotals",
    "awgn_cc",
    "awgn_ff",
    "codec_block",
    "decoder_bb",
    "decoder_block",
    "decoder_fb",
    "decoder_pdu",
    "decoder_tagged_bb",
    "decoder_tagged_fb",
    "encoder_bb",
    "encoder_pdu",
    "encoder_tagged_bb",
    "error_rate_bf",
    "fec_decoder",
    "fec_encoder",
    "soft_decoder_ff",
    "soft_demapper_cf",
]
