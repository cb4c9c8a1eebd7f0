#!/usr/bin/env bash
# Runs the tests of the kernels and the backends on NEON, under emulation.
#
# usage: tests/neon.sh [CARGO OPTION ...]
#
# On Debian: apt-get install qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross
#            rustup target add aarch64-unknown-linux-gnu
set -euo pipefail
cd "$(dirname "$0")/.."

for tool in qemu-aarch64 aarch64-linux-gnu-gcc; do
  command -v "$tool" >/dev/null || { echo "$tool is missing: see the top of $0" >&2; exit 2; }
done
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER="qemu-aarch64 -L /usr/aarch64-linux-gnu"

# Each kernel against the generic one, each backend against exact rationals, and whole answers.
cargo test "$@" --target aarch64-unknown-linux-gnu --no-default-features --lib --test suite -- \
  kernels:: piecewise:: exact::transform conforms:: sectors_on_ sectors_narrow
