#!/usr/bin/env bash
# `require`, on a machine without apt whose compiler is too old, with and without a mock of conda.
set -euo pipefail
scripts=$(readlink -f "$(dirname "$0")/../../scripts")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir -p bin checkout/build
cp -r "$scripts" checkout
for tool in bash cat chmod dirname grep ln mkdir readlink rm sort touch; do ln -s "$(type -P $tool)" bin; done
ln -s "$(type -P false)" bin/c++

# Prints what `require` says, and then the compiler that it has left.
try() {
  # shellcheck disable=SC2016 # for the inner shell
  env -i "PATH=$work/bin" bash --norc -o pipefail -euc 'source checkout/scripts/common.sh
    requirements=$(grep -E "has_compiler|ninja|gnuplot" <<<"$requirements")
    require "$@" && echo "compiler: $CXX"' - "$@" 2>&1 || true
}
expect() { [[ $1 =~ $2 ]] || { echo "\"$1\" does not match \"$2\"" && exit 1; }; }

expect "$(try build plot)" "missing.*GCC 12.*Ninja.*gnuplot.*install g\+\+ ninja-build gnuplot-nox.*micromamba"

cat >bin/micromamba <<END
#!$(type -P bash)
echo "\$*" >>$work/calls
prefix=$work/checkout/.environment
mkdir -p \$prefix/{bin,conda-meta}
[[ ! -f $work/offline ]] || exit 1
if [[ \$1 == env ]]; then programs=(c++ ninja); else programs=(gnuplot); fi
for program in "\${programs[@]}"; do echo : >\$prefix/bin/\$program && chmod +x \$prefix/bin/\$program; done
END
chmod +x bin/micromamba

mkdir -p checkout/.environment/conda-meta
expect "$(try build)" "not made by these scripts.*could not be installed"
[[ -d checkout/.environment/conda-meta && ! -e calls ]]
rm -r checkout/.environment

touch offline
expect "$(try build)" "could not be installed"
rm offline calls
touch checkout/build/CMakeCache.txt
expect "$(try build)" "compiler: .*/.environment/bin/c\+\+$"
[[ ! -e checkout/build/CMakeCache.txt ]]
expect "$(try build plot)" "^Adding gnuplot.*compiler"
expect "$(try build plot)" "^compiler"
expect "$(cat calls)" "^env create [^"$'\n'"]*environment.yml --quiet.install .*--override-channels --channel conda-forge gnuplot --quiet$"
