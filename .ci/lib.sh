# Shared by the scripts in this folder.

# need PACKAGE... installs those of the Debian packages that are missing.
need() {
	local missing=() package as_root=()
	for package in "$@"; do
		[ "$(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null)" = installed ] ||
			missing+=("$package")
	done
	[ "${#missing[@]}" -gt 0 ] || return 0
	[ "$(id -u)" = 0 ] || as_root=(sudo)
	"${as_root[@]}" apt-get -o DPkg::Lock::Timeout=600 --quiet update
	"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=600 --quiet --yes \
		--no-install-recommends install "${missing[@]}"
}
