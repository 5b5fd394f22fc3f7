# shellcheck shell=bash
# The set-up behind ./demo, tests/run and .ci/run: install what is missing, then build.
# The caller sets `root` to the project's folder.

declare -ra build_packages=(gcc libc6-dev meson ninja-build pkg-config zlib1g-dev libopenblas-dev
    libgsl-dev libarchive-dev libxxhash-dev libgumbo-dev libinih-dev)
# shellcheck disable=SC2034 # For the callers.
declare -ra test_packages=(g++ libcmocka-dev python3 python3-scipy libopenmpi-dev openmpi-bin
    nginx-light mandoc curl git tzdata bzip2 xz-utils zstd zip ncompress wget poppler-utils)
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
        if is_installed "${name%\?}"; then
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
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
    # Debian starts a web server on port 80 when nginx is installed; the tests run their own.
    if [[ " ${missing[*]} " == *" nginx-light "* && -d /run/systemd/system ]]; then
        as_root systemctl disable --now nginx
    fi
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
