#!/usr/bin/env bash
# make install and make uninstall, with PREFIX and with DESTDIR.
# shellcheck source=tests/install/common.sh
source tests/install/common.sh

prefix="$scratch/my tools"
(umask 077 && make_built install PREFIX="$prefix")
[ -z "$(find "$prefix" ! -perm -o+r)" ] || fail "a strict umask hid installed files from others"
check_program "$prefix"
check_library "$prefix/lib"
expect "$prefix/share/wfsmix/arrays/" cat "$prefix/share/man/man1/wfsmix.1"
expect "ExecStart=\"$prefix/bin/wfsmix\"" cat "$prefix"/lib/systemd/system/*.service
exported=$(nm -D --defined-only "$prefix/lib/libwfsmix.so" | grep -v ' wfs_' || true)
[ -z "$exported" ] || fail "the library exports more than its API: $exported"

mv "$prefix" "$scratch/moved"
check_program "$scratch/moved"
mv "$scratch/moved" "$prefix"

echo "version = 1;" >"$prefix/share/wfsmix/arrays/mine.cfg"
make_built uninstall PREFIX="$prefix"
left=$(find "$prefix" ! -type d)
[ "$left" = "$prefix/share/wfsmix/arrays/mine.cfg" ] || fail "after uninstall there is: $left"

make_built install PREFIX="$scratch/final" DESTDIR="$scratch/stage"
[ ! -e "$scratch/final" ] || fail "DESTDIR was ignored"
expect "prefix=$scratch/final" cat "$scratch/stage$scratch/final/lib/pkgconfig/wfsmix.pc"
! grep -rlF "$scratch/stage" "$scratch/stage" || fail "these files mention DESTDIR"
make_built uninstall PREFIX="$scratch/final" DESTDIR="$scratch/stage"
[ -z "$(find "$scratch/stage" ! -type d)" ] || fail "uninstall left files under DESTDIR"
