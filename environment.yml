# All that tools/demo and tools/test need:
#   conda env create -f environment.yml && conda activate gr-reedmuller
name: gr-reedmuller
channels: [conda-forge, nodefaults]
dependencies:
  # All of it, as the C++ that GRC writes looks for every component.
  - gnuradio>=3.10.12,<3.11
  # Qt windows abort with the Qt 6 builds of qwt. This is the Qt 5 build for Linux on x86;
  # on another system, name its Qt 5 build.
  - qwt=6.3.0=h7c222af_0
  - cmake
  - cxx-compiler
  - gmp
  - libboost-devel
  - libhwy
  - ninja
  - nlohmann_json
  - pkg-config
  - pybind11
  - soapysdr
  - volk
  - matplotlib-base
  - numpy>=2
  - pysoundfile
  - tqdm
  - coin-or-cbc
  - distributed
  - iverilog
  - pytest
  - pytest-xdist
  - scipy
