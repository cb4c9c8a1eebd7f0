//! Names the targets on which inari compiles, so that the code can say `cfg(inari)`.

use std::env;

fn main() {
    let architecture = env::var("CARGO_CFG_TARGET_ARCH").unwrap_or_default();
    let features = env::var("CARGO_CFG_TARGET_FEATURE").unwrap_or_default();
    let has = |feature: &str| features.split(',').any(|present| present == feature);
    println!("cargo::rerun-if-changed=src/build.rs");
    println!("cargo::rustc-check-cfg=cfg(inari)");
    // The same condition selects the dependency in Cargo.toml.
    if architecture == "aarch64" || (architecture == "x86_64" && has("avx") && has("fma")) {
        println!("cargo::rustc-cfg=inari");
    }
}
