# shellcheck shell=bash
# Shared by the scripts: finding what is missing, installing it, and building.

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")

# group | what it is | a program, or a file under some prefix | Debian package
requirements="\
build|a C++20 compiler (GCC 12 or later)|${CXX:-c++}|g++
build|CMake 3.24 or later|cmake|cmake
build|Ninja|ninja|ninja-build
build|Highway 1.0 or later|include/hwy/highway.h|libhwy-dev
build|Eigen 3.4|include/eigen3/Eigen/Core|libeigen3-dev
build|the Boost headers, 1.74 or later|include/boost/multiprecision/cpp_bin_float.hpp|libboost-dev
build|fmt 9 or later|include/fmt/format.h|libfmt-dev
build|CLI11 2|include/CLI/CLI.hpp|libcli11-dev
build|nlohmann-json 3.10 or later|include/nlohmann/json.hpp|nlohmann-json3-dev
build|SQLite 3.24 or later|include/sqlite3.h|libsqlite3-dev
build|toml++ 3|include/toml++/toml.h|libtomlplusplus-dev
build|zlib|include/zlib.h|zlib1g-dev
plot|gnuplot 5.4 or later|gnuplot|gnuplot-nox
test|GoogleTest 1.12 or later|include/gtest/gtest.h|libgtest-dev
test|GoogleMock|include/gmock/gmock.h|libgmock-dev
test|Boost.Context|libboost_context.so|libboost-context-dev
mpi|Open MPI's mpirun|mpirun|openmpi-bin
mpi|MPI's compiler and headers|mpicxx|libopenmpi-dev
test|prlimit|prlimit|util-linux
python|Python 3 with venv|lib/python3*/ensurepip|python3-venv
python|Python's headers|include/python3*/Python.h|python3-dev
cuda-12|clang 16|clang++-16|clang-16
aarch64|GCC for aarch64|aarch64-linux-gnu-g++|g++-aarch64-linux-gnu
aarch64|qemu-user|qemu-aarch64|qemu-user
peers|Spectra|include/Spectra/GenEigsSolver.h|libspectra-dev
peers|ARPACK|include/arpack/arpack.h|libarpack2-dev
lint|clang-format 14|clang-format|clang-format
lint|clang-tidy 14|clang-tidy|clang-tidy
lint|clang's OpenMP headers|lib/llvm-14/lib/libomp.so|libomp-14-dev
lint|ShellCheck|shellcheck|shellcheck
package|git|git|git
package|dpkg-shlibdeps|dpkg-shlibdeps|dpkg-dev
package|file|file|file"

is_present() {
  local prefix prefixes
  if [[ $1 != include/* && $1 != lib* ]]; then
    command -v "$1" >/dev/null
    return
  fi
  IFS=: read -ra prefixes <<<"${CMAKE_PREFIX_PATH:+$CMAKE_PREFIX_PATH:}/usr/local:/usr"
  for prefix in "${prefixes[@]}"; do
    compgen -G "$prefix/$1" >/dev/null || compgen -G "$prefix/lib*/$1" >/dev/null ||
      compgen -G "$prefix/lib/*/$1" >/dev/null && return 0
  done
  return 1
}

# require GROUP...: installs what those groups lack, or names it and fails.
require() {
  local group name probe package packages=() missing="" apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
  while IFS='|' read -r group name probe package; do
    if [[ " $* " == *" $group "* ]] && ! is_present "$probe"; then
      packages+=("$package")
      missing+="  $name (looked for $probe)"$'\n'
    fi
  done <<<"$requirements"
  ((${#packages[@]} > 0)) || return 0

  ((EUID == 0)) || apt=(sudo "${apt[@]}")
  if command -v apt-get >/dev/null && command -v "${apt[0]}" >/dev/null; then
    echo "Installing ${packages[*]}" >&2
    "${apt[@]}" update >&2 && "${apt[@]}" install -y --no-install-recommends "${packages[@]}" >&2 && return 0
  fi
  cat >&2 <<EOF
These are missing, and could not be installed:
${missing}On Debian or Ubuntu, as root: apt-get install ${packages[*]}
Or install them under a prefix of your own and set CMAKE_PREFIX_PATH; see docs/building.md.
EOF
  return 1
}

# python_tools FOLDER PACKAGE...: a virtual environment with these packages from PyPI.
python_tools() {
  local folder=$1
  shift
  [[ -x $folder/bin/pip ]] || python3 -m venv "$folder"
  "$folder/bin/pip" install --quiet --disable-pip-version-check "$@"
}

# configure FOLDER [CMAKE-ARGUMENT...]
configure() {
  local folder=$1
  shift
  cmake -S "$root" -B "$root/$folder" -G Ninja --log-level=WARNING ${CI:+-DROBIN_WERROR=ON} "$@" >&2
}

# configure_tests: build/, with the tests and the Python package.
configure_tests() {
  python_tools "$root/build/venv" -r "$root/tests/python/requirements.txt"
  configure build -DROBIN_TESTS=ON -DROBIN_PYTHON=ON "-DPython_EXECUTABLE=$root/build/venv/bin/python"
}

# build FOLDER TARGET...
build() {
  local folder=$1 jobs
  shift
  jobs=$(env -u OMP_NUM_THREADS nproc)
  # A compiler takes up to 1.5 GB here, so more than eight at once is rarely wise.
  cmake --build "$root/$folder" -j "${CMAKE_BUILD_PARALLEL_LEVEL:-$((jobs < 8 ? jobs : 8))}" --target "$@" |
    sed -u '/Re-checking globbed/d; /no work to do/d' >&2
}
