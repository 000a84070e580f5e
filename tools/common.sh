# SPDX-License-Identifier: GPL-3.0-or-later
# shellcheck shell=bash
# Sourced by the other tools: where things are, on this system or in the active conda environment.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
conda_env=${CONDA_PREFIX:-}
# A build fits one GNU Radio, so each environment has its own.
build_dir=${REEDMULLER_BUILD_DIR:-$root/build${conda_env:+-conda-${conda_env##*/}}}
prefix=$build_dir/prefix

cores() { nproc 2> /dev/null || getconf _NPROCESSORS_ONLN; }

# Another python3 may come first on PATH; GNU Radio's tools name the one it was built for.
gnuradio_python() {
    local grcc
    if [[ $conda_env ]]; then
        echo "$conda_env/bin/python"
    elif grcc=$(command -v grcc); then
        sed -n '1{s/^#! *//;s|^/usr/bin/env ||;p;}' "$grcc"
    else
        echo /usr/bin/python3
    fi
}

# Makes the module that tools/build staged the one that Python, GRC and the shell find.
use_staged_module() {
    export PATH=$prefix/bin:$PATH
    export PYTHONPATH=$prefix/lib/python${PYTHONPATH:+:$PYTHONPATH}
    export GRC_BLOCKS_PATH=$prefix/share/gnuradio/grc/blocks${GRC_BLOCKS_PATH:+:$GRC_BLOCKS_PATH}
    export CMAKE_PREFIX_PATH=$prefix${CMAKE_PREFIX_PATH:+:$CMAKE_PREFIX_PATH}
}

# shellcheck source=tools/need.sh
source "$root/tools/need.sh"
