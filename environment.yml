# All that a build needs, for a machine where you are not root. scripts/run makes this environment by
# itself, and adds what the tests, plots or MPI need. By hand: conda env create -f environment.yml
name: robin-gpu
channels:
  - conda-forge
  - nodefaults
dependencies:
  - cxx-compiler
  - binutils # the compiler brings no plain `ar`
  - cmake>=3.24
  - ninja
  - cli11
  - eigen
  - fmt
  - libboost-devel
  - libhwy
  - nlohmann_json
  - sqlite
  - tomlplusplus
  - zlib
