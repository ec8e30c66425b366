# shellcheck shell=bash
# Shared by the scripts: installing what is missing, and building.

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
# shellcheck source=scripts/requirements.sh
source "$root/scripts/requirements.sh"

# Below, pip skips the bytecode of its packages, which takes seconds. So Python must be allowed to
# save that of the few modules which it imports.
unset PYTHONDONTWRITEBYTECODE

# python_tools FOLDER PACKAGE...: a virtual environment with these packages from PyPI.
python_tools() {
  local folder=$1
  shift
  [[ -x $folder/bin/pip ]] || python3 -m venv "$folder"
  "$folder/bin/pip" install --quiet --no-compile --disable-pip-version-check "$@"
}

# configure FOLDER [CMAKE-ARGUMENT...]
configure() {
  local folder=$1
  shift
  cmake -S "$root" -B "$root/$folder" -G Ninja --log-level=WARNING ${CI:+-DROBIN_WERROR=ON} "$@" >&2
}

# configure_tests FOLDER [LIST-OF-PACKAGES]: configures with the tests and the Python package.
configure_tests() {
  python_tools "$root/build/venv" -r "$root/tests/python/${2:-requirements-all.txt}" &
  [[ -f $root/$1/build.ninja ]] || configure "$1" # finds the compilers meanwhile
  wait $!
  configure "$1" -DROBIN_TESTS=ON -DROBIN_PYTHON=ON "-DPython_EXECUTABLE=$root/build/venv/bin/python"
}

# How many compilers to run at once. One takes up to 1.5 GB here, so more than eight is rarely wise.
compiler_jobs() {
  local cores
  cores=$(env -u OMP_NUM_THREADS nproc)
  echo "${CMAKE_BUILD_PARALLEL_LEVEL:-$((cores < 8 ? cores : 8))}"
}

# build FOLDER TARGET...
build() {
  local folder=$1
  shift
  cmake --build "$root/$folder" -j "$(compiler_jobs)" --target "$@" |
    sed -u '/Re-checking globbed/d; /no work to do/d' >&2
}

# build_program TARGET REQUIREMENT...: installs what is missing, and builds it in build/.
build_program() {
  mkdir -p "$root/build"
  {
    flock 9 2>/dev/null || true # ranks of one job may all start here at once
    require "${@:2}"
    [[ -f $root/build/build.ninja ]] || configure build
    build build "$1"
  } 9>"$root/build/.lock" </dev/null
}
