#!/usr/bin/env bash
# Checks the systems that this machine is not.
#
# usage: tests/other_targets.sh check [CARGO OPTION ...]   type-checks the crate for Windows and macOS
#        tests/other_targets.sh neon [CARGO OPTION ...]    runs the tests of the kernels on NEON, under emulation
#
# Both need the standard library of each target: rustup target add TARGET
# `neon` also needs, on Debian: apt-get install qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross
set -euo pipefail
cd "$(dirname "$0")/.."

check() {
  for target in x86_64-pc-windows-msvc aarch64-apple-darwin; do
    cargo check "$@" --target "$target" --features serde --lib --bins --test suite
  done
}

neon() {
  for tool in qemu-aarch64 aarch64-linux-gnu-gcc; do
    command -v "$tool" >/dev/null || { echo "$tool is missing: see the top of $0" >&2; exit 2; }
  done
  export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
  export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"

  # Each kernel against the generic one, each backend against exact rationals, and whole answers.
  cargo test "$@" --target aarch64-unknown-linux-gnu --no-default-features --lib --test suite -- \
    kernels:: piecewise:: exact::transform conforms:: sectors_on_ sectors_narrow
}

case "${1:-}" in
  check | neon) "$@" ;;
  *) echo "usage: $0 check|neon [CARGO OPTION ...]" >&2; exit 2 ;;
esac
