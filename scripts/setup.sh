# Shared by the scripts beside this file: installs what a fresh Debian machine lacks.
# shellcheck shell=bash

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit

# Without it, probing for Wayland prints an error on machines with no desktop.
export XDG_RUNTIME_DIR=${XDG_RUNTIME_DIR:-${TMPDIR:-/tmp}}

if ! command -v cargo >/dev/null; then
    echo "cargo is not on the PATH; install Rust 1.95 or later with rustup" >&2
    exit 2
fi

# install_packages PURPOSE PACKAGE...
install_packages() {
    local purpose=$1 package missing=() as_root=()
    shift
    if ! command -v apt-get >/dev/null; then
        echo "Not a Debian system; for $purpose, make sure it has its equivalents of: $*" >&2
        return
    fi
    for package; do
        [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing $purpose: ${missing[*]}" >&2
    if (($(id -u) != 0)); then
        if ! command -v sudo >/dev/null; then
            echo "There is no sudo. As root, run: apt-get install ${missing[*]}" >&2
            exit 2
        fi
        as_root=(sudo)
    fi
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300)
    # One unreachable source must not stop packages that come from another.
    "${apt[@]}" update >&2 || true
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}" >/dev/null
}

install_linker() {
    command -v cc >/dev/null || install_packages "a linker" gcc libc6-dev
}

install_lavapipe() {
    install_packages "lavapipe, the Vulkan driver that runs on the CPU" mesa-vulkan-drivers libvulkan1
}

install_vulkan_unless_present() {
    [[ $(uname) == Linux ]] || return 0
    if compgen -G '/usr/share/vulkan/icd.d/*.json' >/dev/null || compgen -G '/etc/vulkan/icd.d/*.json' >/dev/null; then
        install_packages "the Vulkan loader" libvulkan1
    else
        echo "No Vulkan driver found." >&2
        install_lavapipe
    fi
}

# cargo_for_target TARGET STANDARD_CRATES CARGO_ARGUMENT...
cargo_for_target() {
    local target=$1 crates=$2
    shift 2
    if [[ -d $(rustc --print target-libdir --target "$target") ]] || timeout 120 rustup target add "$target" 2>/dev/null; then
        cargo "$@" --target "$target"
        return
    fi
    # Debian has no standard library for the target, but it has the source and a compiler for it.
    install_packages "a Rust that builds for $target" rustc-web cargo-web rust-web-src
    local linker
    linker=$(rustc --print target-libdir)/../bin/rust-lld
    if [[ ! -x $linker ]]; then
        install_packages "a linker for the browser" lld
        linker=wasm-ld
    fi
    RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=$linker \
        /usr/bin/cargo "$@" --target "$target" -Zbuild-std="$crates"
}
