//! The backends and methods that a caller can choose, with their names.

/// The arithmetic that a call runs on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Backend {
    /// `f64`, double-double, limbs, then big floats: MPFR with the feature `mpfr`, else astro-float.
    #[default]
    Auto,
    /// Hardware floats only.
    F64,
    /// inari's intervals only. Needs AArch64, or x86-64 compiled with AVX and FMA.
    Inari,
    /// Double-doubles only.
    Dd,
    /// astro-float, from 64 bits up.
    Astro,
    /// MPFR, from 64 bits up. Needs the feature `mpfr`.
    Mpfr,
    /// Many limbs in SIMD lanes, from 88 to 16504 bits.
    Limbs,
}

/// The search method. The answer is proven whichever method you choose.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Method {
    /// The method that is estimated to be fastest for the roots that are still missing.
    #[default]
    Auto,
    /// Rings and sectors, in quasi-linear time. The precision rises as long as that finds more
    /// roots, and Aberth's iteration finds the rest.
    Sectors,
    /// The Ehrlich–Aberth iteration, in quadratic time.
    Aberth,
    /// Subdivision with Newton steps towards clusters, using only values of f and f′. Roots that it
    /// cannot resolve at its precision are passed to Aberth's iteration.
    Subdivision,
}

impl Backend {
    /// Each backend with its name.
    pub const NAMED: &[(&str, Self)] = &[
        ("auto", Self::Auto),
        ("f64", Self::F64),
        ("inari", Self::Inari),
        ("dd", Self::Dd),
        ("limbs", Self::Limbs),
        ("astro", Self::Astro),
        ("mpfr", Self::Mpfr),
    ];
}

impl Method {
    /// Each method with its name.
    pub const NAMED: &[(&str, Self)] = &[
        ("auto", Self::Auto),
        ("sectors", Self::Sectors),
        ("aberth", Self::Aberth),
        ("subdivision", Self::Subdivision),
    ];
}
