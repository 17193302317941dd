# shellcheck shell=bash
# Messages, and the installation of system packages.

say() { printf 'cordon: %s\n' "$*" >&2; }

die() {
    say "$@"
    exit 1
}

missing_packages=()

# want PACKAGE CHECK...: marks a Debian package for install_wanted, unless the command CHECK succeeds.
want() {
    "${@:2}" >/dev/null 2>&1 || missing_packages+=("$1")
}

install_wanted() {
    ((${#missing_packages[@]})) || return 0
    local advice="install ${missing_packages[*]} (Debian's names), then run this again"
    local apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
    command -v apt-get >/dev/null || die "$advice"
    if ((EUID != 0)); then
        command -v sudo >/dev/null || die "$advice"
        apt=(sudo "${apt[@]}")
    fi
    say "installing ${missing_packages[*]}"
    # One unreachable source fails the update, though the others may have all that is needed.
    "${apt[@]}" update >&2 || true
    "${apt[@]}" install -y --no-install-recommends "${missing_packages[@]}" >&2 || die "$advice"
    missing_packages=()
}
