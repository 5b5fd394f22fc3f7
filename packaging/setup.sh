# shellcheck shell=bash
# The set-up behind ./demo, tests/run and .ci/run: install what is missing, then build.
# The caller sets `root` to the project's folder.

declare -ra build_packages=(gcc libc6-dev meson ninja-build pkg-config zlib1g-dev libopenblas-dev
    libgsl-dev libarchive-dev libxxhash-dev libgumbo-dev libinih-dev)
declare -ra server_packages=(nginx-light varnish squid)
# shellcheck disable=SC2034 # For the callers.
declare -ra test_packages=(g++ libcmocka-dev python3 python3-scipy libopenmpi-dev openmpi-bin
    "${server_packages[@]}" mandoc curl git tzdata bzip2 xz-utils zstd zip ncompress wget
    poppler-utils)
# The program that each server's package brings, and the services that Debian would start with it.
declare -rA server_program=([nginx-light]=nginx [varnish]=varnishd [squid]=squid)
declare -rA server_services=([nginx-light]=nginx [varnish]='varnish varnishncsa' [squid]=squid)
# A name that ends in "?" is installed only where the distribution has it.
declare -ra optional_packages=('libisal-dev?')

say() {
    printf '%s: %s\n' "${0##*/}" "$*" >&2
}

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

is_installed() {
    [[ $(dpkg-query --show --showformat '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

is_available() {
    [[ $(LC_ALL=C apt-cache policy "$1" 2>/dev/null) =~ Candidate:\ [0-9] ]]
}

# A server from any other package will do, and installing ours could replace it.
has_server() {
    [[ -n ${server_program[$1]-} ]] &&
        PATH=$PATH:/usr/sbin:/usr/local/sbin command -v "${server_program[$1]}" >/dev/null
}

# Installs packages, and keeps the services that they bring from starting, now or at boot: the tests
# run servers of their own. No other service is touched.
install_without_services() (
    local -r policy=/usr/sbin/policy-rc.d
    local -a services=() brought
    local name status=0
    for name; do
        read -ra brought <<<"${server_services[$name]-}"
        services+=("${brought[@]}")
    done
    # Debian asks this script before it starts a service. One that is already there is left alone.
    if ((${#services[@]})) && [[ ! -e $policy && ! -L $policy ]]; then
        trap 'as_root rm -f "$policy"' EXIT
        # shellcheck disable=SC2016 # For the script to expand.
        printf '#!/bin/sh\nfor word; do case ${word%%.service} in %s) exit 101;; esac; done\n' \
            "$(IFS='|' && echo "${services[*]}")" | as_root tee "$policy" >/dev/null
        as_root chmod 755 "$policy"
    fi
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "$@" >/dev/null || status=$?
    for name in "${services[@]}"; do
        if [[ -d /run/systemd/system ]]; then
            as_root systemctl --quiet disable --now "$name" || say "could not disable $name"
        elif [[ -x /etc/init.d/$name ]]; then
            as_root update-rc.d "$name" disable || say "could not disable $name"
            as_root invoke-rc.d --quiet "$name" stop >/dev/null || true
        fi
    done
    return "$status"
)

# Installs the packages of the build, and those given.
install_packages() {
    local -a wanted=("${build_packages[@]}" "$@") missing=() optional=()
    local name
    if ! command -v apt-get >/dev/null; then
        say "this is not Debian or Ubuntu; make sure that you have your system's equivalents of:"
        say "  ${wanted[*]%\?}"
        return
    fi
    for name in "${wanted[@]}" "${optional_packages[@]}"; do
        if is_installed "${name%\?}" || has_server "$name"; then
            continue
        elif [[ $name == *\? ]]; then
            optional+=("${name%\?}")
        else
            missing+=("$name")
        fi
    done
    if ((EUID != 0)) && ! command -v sudo >/dev/null; then
        ((${#missing[@]} == 0)) && return
        say "there is no sudo here; as root, run: apt-get install ${missing[*]}"
        exit 1
    fi
    if ((${#missing[@]})); then
        say "some packages are missing, so updating apt's lists"
        as_root apt-get update -qq >&2 || say "that failed; trying with the old lists"
    fi
    for name in "${optional[@]}"; do
        if is_available "$name"; then missing+=("$name"); fi
    done
    ((${#missing[@]})) || return 0
    say "installing ${missing[*]}"
    install_without_services "${missing[@]}"
}

# configure FOLDER [MESON OPTION]...: prints nothing unless it fails.
configure() {
    local -r folder=${root:?}/$1
    local -a again=()
    local log
    [[ -f $folder/build.ninja ]] && again=(--reconfigure)
    if ! log=$(meson setup "${again[@]}" "${@:2}" "$folder" "$root" 2>&1); then
        printf '%s\n' "$log" >&2
        exit 1
    fi
}

# compile FOLDER [TARGET]...: shows progress on a terminal, and elsewhere only a failure.
compile() {
    local log
    say "building in $1/"
    if [[ -t 2 ]]; then
        ninja -C "${root:?}/$1" "${@:2}" >&2
    elif ! log=$(ninja -C "${root:?}/$1" "${@:2}" 2>&1); then
        printf '%s\n' "$log" >&2
        exit 1
    fi
}
