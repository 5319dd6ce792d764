#!/usr/bin/env bash
# make deb, installed and removed by dpkg in a root folder of its own.
# shellcheck source=tests/install/common.sh
source tests/install/common.sh

package=$(make_built deb)
root=$scratch/root
mkdir -p "$root/var/lib/dpkg"

# That root holds no other packages, so the dependencies are checked against this machine's.
dpkg_in_root() {
    env PATH=/usr/sbin:/usr/bin:/sbin:/bin dpkg --root="$root" --log="$scratch/dpkg.log" \
        --force-not-root --force-depends "$@" >"$scratch/dpkg.out" 2>&1 ||
        fail "dpkg $*: $(cat "$scratch/dpkg.out")"
}

dpkg_in_root --install "$package"
depends=$(dpkg-deb --field "$package" Depends)
dpkg-checkbuilddeps -I -d "$depends" tools/debian/control
owners=$(objdump -p "$root/usr/bin/wfsmix" |
    sed -n "s|^ *NEEDED *|*/$(dpkg-architecture -qDEB_HOST_MULTIARCH)/|p" |
    xargs dpkg-query --search | cut -d: -f1)
for owner in $owners; do
    grep -qwF -- "$owner" <<<"$depends" || fail "Depends lacks $owner"
done

check_program "$root/usr"
check_library "$(dirname "$root"/usr/lib/*/pkgconfig)" --define-variable=prefix="$root/usr"
expect "ExecStart=/usr/bin/wfsmix" cat "$root"/lib/systemd/system/*.service

dpkg_in_root --purge wfsmix
left=$(find "$root" ! -type d ! -path "$root/var/*")
[ -z "$left" ] || fail "after purging there is: $left"
