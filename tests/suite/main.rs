//! Every integration test, as one binary: each further binary would repeat the link.

mod arithmetic;
mod factoring;
mod functions;
mod host;
mod layers;
mod matrices;
mod quadrature;
mod roots;
mod sides;
mod support;
mod text;

#[cfg(feature = "cli")]
mod cli;
