#!/bin/sh
# Installs into a temporary DESTDIR, and builds and runs the example against what is there.
set -eu

fail() {
    echo "$*" >&2
    exit 1
}

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
MAKEFLAGS='' $MAKE -s install-libLTLIBRARIES install-includeHEADERS install-pkgconfigDATA \
    DESTDIR="$stage" prefix=/p libdir=/p/lib includedir=/p/include
library=$stage/p/lib/libdriftcover.so
if [ ! -f "$library" ] || ! command -v pkg-config >/dev/null; then
    echo "skipped: pkg-config or an ELF shared library is missing"
    exit 77
fi

readelf -d "$library" >"$stage/dynamic"
grep -q 'SONAME.*\[libdriftcover\.so\.0\]' "$stage/dynamic" || fail "the soname has changed"
! grep -E 'NEEDED.*(gdal|netcdf|proj|mpi)' "$stage/dynamic" || fail "the geometry needs none of these"

# Older linkers export their own _init, _end and the like.
nm -D --defined-only "$library" | awk '$3 !~ /^_/ { print $3 }' | sort >"$stage/exported"
grep -o 'driftcover_[a-z_]*(' "$stage/p/include/driftcover.h" | tr -d '(' | sort -u >"$stage/declared"
diff "$stage/declared" "$stage/exported" || fail "the exported names are not the header's"

flags=$(PKG_CONFIG_PATH=$stage/p/lib/pkgconfig pkg-config --cflags --libs driftcover \
    --define-variable=libdir="$stage/p/lib" --define-variable=includedir="$stage/p/include")
# shellcheck disable=SC2086 # lists of words
$COMPILE_AND_LINK "${srcdir:?}/docs/examples/cluster_arrays.c" $flags -o "$stage/example"
LD_LIBRARY_PATH=$stage/p/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH} "$stage/example" >"$stage/answer"
cat "$stage/answer"
grep -qx '2 centers cover 100 %' "$stage/answer" || fail "two routes need two centers"
