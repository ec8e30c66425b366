# shellcheck shell=bash
# Finds what is missing, and installs it: with apt, or else in a Conda environment of the checkout's.

environment=${ROBIN_ENVIRONMENT:-${root:?}/.environment}

# group | what it is | a command, or a file under some prefix | Debian's package | conda-forge's
# Those of the group build are in environment.yml.
requirements="\
build|a C++20 compiler, such as GCC 12 or later|has_compiler|g++|
build|CMake 3.24 or later|has_cmake|cmake|
build|Ninja|ninja|ninja-build|
build|Highway 1.0 or later|include/hwy/highway.h|libhwy-dev|
build|Eigen 3.4 or later|include/eigen3/Eigen/Core|libeigen3-dev|
build|the Boost headers, 1.74 or later|include/boost/math/quadrature/exp_sinh.hpp|libboost-dev|
build|fmt 9 or later|include/fmt/format.h|libfmt-dev|
build|CLI11 2|include/CLI/CLI.hpp|libcli11-dev|
build|nlohmann-json 3.10 or later|include/nlohmann/json.hpp|nlohmann-json3-dev|
build|SQLite 3.24 or later|include/sqlite3.h|libsqlite3-dev|
build|toml++ 3|include/toml++/toml.h|libtomlplusplus-dev|
build|zlib|include/zlib.h|zlib1g-dev|
plot|gnuplot 5.4 or later|gnuplot|gnuplot-nox|gnuplot
suites|GoogleTest 1.12 or later|include/gtest/gtest.h|libgtest-dev|gtest
suites|GoogleMock|include/gmock/gmock.h|libgmock-dev|gmock
test|Boost.Context|libboost_context.so|libboost-context-dev|libboost-devel
test|prlimit|prlimit|util-linux|util-linux
mpi|MPI's mpirun|mpirun|openmpi-bin|openmpi
mpi|MPI's compiler and headers|mpicxx|libopenmpi-dev|openmpi
python|Python 3.11 or later, with venv and its headers|has_python|python3-venv python3-dev|python=3.13
cuda-12|clang 16|clang++-16|clang-16|
aarch64|GCC for aarch64|aarch64-linux-gnu-g++|g++-aarch64-linux-gnu|
aarch64|qemu-user|qemu-aarch64|qemu-user|
peers|Spectra|include/Spectra/GenEigsSolver.h|libspectra-dev|
peers|ARPACK|include/arpack/arpack.h|libarpack2-dev|
lint|clang-format 14|clang-format|clang-format|
lint|clang-tidy 22|clang-tidy-22|clang-tidy-22|
lint|the sanitizers' headers of clang 22|lib/llvm-22/lib/clang/22/include/sanitizer|libclang-rt-22-dev|
lint|ShellCheck|shellcheck|shellcheck|
docs|Doxygen|doxygen|doxygen|doxygen
docs|the fonts of KaTeX|has_katex_or_no_apt|libjs-katex|
package|git|git|git|
package|dpkg-shlibdeps|dpkg-shlibdeps|dpkg-dev|
package|file|file|file|"

has_compiler() {
  ${CXX:-c++} -std=c++20 -E -x c++ - <<'END'
#include <version>
#if defined(_GLIBCXX_RELEASE) && _GLIBCXX_RELEASE < 12
#error
#endif
END
}

has_cmake() { { echo "cmake version 3.24" && cmake --version; } | grep ^cmake | sort -VC && command -v cmake; }

has_python() {
  python3 -c 'import ensurepip, sys, sysconfig
assert sys.version_info >= (3, 11)
open(sysconfig.get_path("include") + "/Python.h")'
}

# Without them the manual still builds, and a browser fetches them when it shows a formula.
has_katex_or_no_apt() { [[ -d /usr/share/javascript/katex ]] || is_in_environment || ! command -v apt-get; }

is_in_environment() { [[ ${CONDA_PREFIX:-} == "$environment" ]]; }

is_present() {
  local prefix prefixes
  case $1 in
    has_*) "$1" &>/dev/null && return 0 ;;
    include/* | lib*)
      IFS=: read -ra prefixes <<<"${CMAKE_PREFIX_PATH:+$CMAKE_PREFIX_PATH:}${CONDA_PREFIX:+$CONDA_PREFIX:}/usr/local:/usr"
      is_in_environment && prefixes=("$environment") # its compiler sees nothing of the system's
      for prefix in "${prefixes[@]}"; do
        compgen -G "$prefix/$1" >/dev/null || compgen -G "$prefix/lib*/$1" >/dev/null ||
          compgen -G "$prefix/lib/*/$1" >/dev/null && return 0
      done
      ;;
    *) command -v "$1" >/dev/null && return 0 ;;
  esac
  return 1
}

# has_all GROUP...: if not, sets missing to their names, and for_apt and for_conda to packages.
has_all() {
  local group name probe debian conda
  missing="" for_apt=() for_conda=()
  while IFS='|' read -r group name probe debian conda; do
    if [[ " $* " == *" $group "* ]] && ! is_present "$probe" </dev/null; then
      missing+="  $name"$'\n'
      read -ra for_apt <<<"${for_apt[*]} $debian"
      [[ " ${for_conda[*]} " == *" $conda "* ]] || read -ra for_conda <<<"${for_conda[*]} $conda"
    fi
  done <<<"$requirements"
  [[ -z $missing ]]
}

# Someone who may not use sudo is never asked for a password.
install_with_apt() {
  local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
  command -v apt-get >/dev/null || return 1
  if ((EUID != 0)); then
    command -v sudo >/dev/null || return 1
    sudo -n true 2>/dev/null || [[ " $(id -nG) " =~ \ (sudo|admin)\  ]] || return 1
    apt=(sudo "${apt[@]}")
  fi
  echo "Installing $*"
  "${apt[@]}" update && "${apt[@]}" install -y --no-install-recommends "$@"
}

find_conda() {
  type -P micromamba || type -P mamba || type -P conda || type -P "${MAMBA_EXE:-${CONDA_EXE:-}}"
}

run_conda() { CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true "$(find_conda)" "$@" --quiet >&2; }

# conda_forge create|install PREFIX PACKAGE...
conda_forge() { run_conda "$1" --prefix "$2" --override-channels --channel conda-forge "${@:3}"; }

# activate PREFIX: as `conda activate` does, but in any shell and with no conda at hand.
activate() {
  local script
  export CONDA_PREFIX=$1 PATH=$1/bin:$PATH CMAKE_PREFIX_PATH=$1 CC=$1/bin/cc CXX=$1/bin/c++
  # Conda's linker does not look where the libraries behind a system's MPI are, but the loader does.
  export LDFLAGS="${LDFLAGS:-} -Wl,--allow-shlib-undefined"
  hash -r
  set +u
  for script in "$1"/etc/conda/activate.d/*.sh; do
    # shellcheck source=/dev/null
    [[ ! -f $script ]] || source "$script" >/dev/null
  done
  set -u
}

make_environment() {
  # Only what an interrupted attempt of ours has left may be replaced. Conda would replace anything.
  if [[ -e $environment && ! -f $environment.unfinished ]]; then
    echo "$environment was not made by these scripts, and was left as it is. Set ROBIN_ENVIRONMENT to a new folder."
    return 1
  fi
  echo "Making a Conda environment in $environment"
  mkdir -p "$(dirname "$environment")" && touch "$environment.unfinished" || return 1
  rm -rf "$environment"
  run_conda env create --prefix "$environment" --file "$root/environment.yml" || return 1
  touch "$environment/.complete"
  rm "$environment.unfinished"
  rm -f "$root"/build*/{CMakeCache.txt,build.ninja} # which name another compiler
}

install_with_conda() {
  find_conda >/dev/null || return 1
  if ! is_in_environment; then
    make_environment || return 1
    activate "$environment"
  fi
  has_all "$@" && return 0
  ((${#for_conda[@]} > 0)) || return 1
  echo "Adding ${for_conda[*]} to $environment"
  conda_forge install "$environment" "${for_conda[@]}" && activate "$environment"
}

# require GROUP...: installs what those groups lack, or names it all and fails.
require() {
  local missing for_apt for_conda
  if [[ -f $environment/.complete ]] && ! is_in_environment; then activate "$environment"; fi
  has_all "$@" && return 0
  ! is_in_environment && install_with_apt "${for_apt[@]}" >&2 && has_all "$@" && return 0
  install_with_conda "$@" >&2 || true
  has_all "$@" && return 0
  cat >&2 <<EOF
These are missing, and could not be installed:
${missing}On Debian or Ubuntu, as root: apt-get install ${for_apt[*]}
Without root, put micromamba, mamba or conda on the PATH and try again. Or install them under a prefix
of your own and set CMAKE_PREFIX_PATH; see docs/building.md.
EOF
  return 1
}
