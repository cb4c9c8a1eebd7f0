//! What other systems print is read as its author meant, or refused with its real cause.

use ballroots::formats::{Order, Reader};
use ballroots::{Basis, Number, Polynomial, Solver};

/// Whether the degrees agree, and the values at a few points to 30 digits.
pub fn are_equal(f: &Polynomial, g: &Polynomial) -> bool {
    let points = ["0.3", "-1.7", "2+1i"].map(|text| text.parse::<Number>().unwrap());
    let values = |f| Solver::new().digits(30).evaluate(f, &points).unwrap();
    f.degree() == g.degree()
        && values(f)
            .iter()
            .zip(&values(g))
            .all(|(a, b)| a.radius.is_finite() && !a.surely_misses(b))
}

#[track_caller]
fn all_mean(meaning: &str, texts: &[&str]) {
    all_mean_to(&Reader::new(), meaning, texts);
}

#[track_caller]
fn all_mean_to(reader: &Reader, meaning: &str, texts: &[&str]) {
    for text in texts {
        for text in [text.to_string(), text.replace('\n', "\r\n") + "\r\n"] {
            let read =
                reader.read(text.as_bytes()).unwrap_or_else(|error| panic!("{text:?}: {error}"));
            assert!(
                are_equal(&read.value, &meaning.parse().unwrap()),
                "{text:?} gave {}",
                read.value
            );
        }
    }
}

#[test]
fn numpy_and_python() {
    all_mean(
        "0.5 - 7x + 4x^2",
        &[
            ">>> np.polynomial.Polynomial([0.5, -7, 4]).roots()",
            "Polynomial([ 0.5, -7. ,  4. ], domain=[-1,  1], window=[-1,  1], symbol='t')",
            "poly1d([ 4. , -7. ,  0.5])",
            "np.roots(np.array([4, -7, 0.5]))",
            "mpmath.polyroots([4, -7, 0.5], maxsteps=50)",
            "np.polynomial.polynomial.polyroots([0.5, -7, 4])",
            "0.5 - 7.0·x + 4.0·x²",
            "0.5 - 7.0 x + 4.0 x**2",
            "   2\n4 x - 7 x + 0.5",
            "2\n4 x - 7 x + 0.5",
            "np.sqrt(16)*x**2 - 7*x + math.cos(np.pi/3)",
        ],
    );
    all_mean("2x^12 - 3x^11 + x^2 + 5x", &["   12     11\n2 x  - 3 x \n      2\n + 1 x + 5 x"]);
}

#[test]
fn lists_that_do_not_state_their_order() {
    let reader = Reader::new().order(Order::Ascending);
    all_mean_to(
        &reader,
        "0.5 - 7x + 4x^2",
        &[
            "array([ 0.5, -7. ,  4. ], dtype=float32)",
            "c = numpy.array([ 0.5, -7. ,\n        4. ], shape=(3,), dtype=np.dtype('f8'))",
            "[np.float64(0.5), np.int64(-7), np.complex128(4+0j)]",
            "[Fraction(1,2), Fraction(-14,2), Fraction(4,1)]",
            "[Decimal('0.5'), mpf('-7.0'), complex(4, 0)]",
            "Out[12]: array([ 0.5+0.j, -7. +0.j,  4. +0.j])",
        ],
    );
    all_mean_to(&reader, "x^3 - 0.004x + 2/3", &["{2/3, -4.*^-3, 0, Sqrt[1]}"]);
    all_mean_to(
        &reader,
        "3/4 + (2 - i)x + x^2",
        &[
            "julia> coeffs(p)\n3-element Vector{ComplexF64}:\n 0.75 + 0.0im\n  2.0 - 1.0im\n  1.0 + 0.0im",
            "1×3 Matrix{ComplexF64}:\n 0.75+0.0im  2.0-1.0im  1.0+0.0im",
            "ComplexF64[0.75 + 0.0im, 2.0 - 1.0im, 1.0 + 0.0im]",
            "> p\n[1] 0.75+0i 2.00-1i\n[3] 1.00+0i",
            "c(3/4, 2-1i,\n  1)",
        ],
    );
    all_mean_to(
        &reader,
        "x^2 - 3x + 0.00002",
        &[
            ">>> c\narray([ 2.e-05, -3.e+00,  1.e+00])",
            "%3 = [2.0000000000000000000 E-5, -3, 1]~",
            "%1 = the first coefficient\n2e-5 -3 1",
        ],
    );
}

#[test]
fn series_with_their_basis_and_domain() {
    all_mean(
        "1 + 2x + 3(2x^2 - 1)",
        &[
            "Chebyshev([1., 2., 3.], domain=[-1.,  1.], window=[-1.,  1.], symbol='x')",
            "np.polynomial.chebyshev.chebroots([1, 2, 3])",
            "1.0 + 2.0·T₁(x) + 3.0·T₂(x)",
            "ChebyshevT(1⋅T_0(x) + 2⋅T_1(x) + 3⋅T_2(x))",
            "1 + 2 x + 3 ChebyshevT[2, x]",
        ],
    );
    all_mean(
        "(3(x/5 - 1)^2 - 1)/2",
        &["Legendre([0, 0, 1], domain=[ 0., 10.], window=[-1.,  1.])"],
    );
    all_mean(
        "1 - (x - 2)/4",
        &[
            "Laguerre([0., 1.], domain=[2., 6.])",
            "Polynomial([1, -1], domain=[2, 6], window=[0, 1])",
        ],
    );
    all_mean("1 - x", &["Laguerre([0., 1.], domain=[0., 1.], window=[0., 1.], symbol='x')"]);
    all_mean("4x^2 - 2", &["Hermite([0, 0, 1])", "Hermite(2, x)"]);
    let other_basis = Reader::new().basis(Basis::Legendre).read(b"Chebyshev([1, 2])");
    assert!(other_basis.unwrap_err().to_string().contains("--basis"));
}

#[test]
fn computer_algebra() {
    all_mean(
        "x^3 - 0.004x + 2/3",
        &[
            "Poly(u**3 - 1/250*u + 2/3, u, domain='QQ')",
            "Poly([1, 0, Rational(-1, 250), Rational(2, 3)], u)",
            "CRootOf(x**3 - x/250 + 2/3, 0)",
            "Out[4]= 2/3 - 4.`15.95*^-3 x + x^3",
            "Root[2/3 - 4.*^-3 #1 + #1^3 & , 2, 0]",
            "NSolve[{\\[Lambda]^3 + 2/3 == \\[Lambda]/250}, \\[Lambda], WorkingPrecision -> 30]",
            "f[x_] := x^3 - x/250 + Rational[2, 3]",
            "RootOf(_Z^3 - .4e-2*_Z + 2/3, index = 1)",
            "> f := t -> t^3 - t/250 + 2/3:",
            "fsolve(x^3 - x/250 + 2/3 = 0, x, complex);",
            " 3\nx  - 0.004 x + 2/3",
            "sage: y = x^3 - 4.00000000000000?e-3*x + 2/3",
            "polroots(Pol([1, 0, -1/250, 2/3]))",
        ],
    );
    all_mean("x^2 + exp(1)x + i", &["Poly(x**2 + E*x + I, x, domain='EX')", "x^2 + ℯ*x + im"]);
}

#[test]
fn a_doubtful_digit_of_sage_is_a_ball() {
    let value = |text: &str| {
        Solver::new().evaluate(&"x".parse().unwrap(), &[text.parse().unwrap()]).unwrap()[0].clone()
    };
    let ball = value("1.25?e3");
    assert!(["1240.1", "1259.9"].iter().all(|text| ball.surely_contains(&value(text))));
    assert!(ball.surely_misses(&value("1261")));
}

#[test]
fn julia_and_r() {
    all_mean(
        "3/4 + (2 - i)x + x^2",
        &[
            "Polynomial(3//4 + (2 - 1im)*x + x^2)",
            "roots(Polynomial([3//4, 2 - 1im, 1], :t))",
            "z <- polyroot(c(0.75, 2-1i, 1))",
        ],
    );
    all_mean("x^2 - x", &["c(c - 1)"]);
}

#[test]
fn matlab() {
    for text in [
        ">> p\n\np =\n\n   1.0e+04 *\n\n    0.0002         0   -1.2500\n",
        "ans =\n\n   1.0e+04 *\n\n    0.0002\n         0\n   -1.2500\n",
        "p =\n\n   1.0e+04 *\n\n  Columns 1 through 2\n\n    0.0002         0\n\n  Column 3\n\n   -1.2500\n",
        " Columns 1 and 2:\n\n   2.0000 + 0.0000i   0.0000 - 0.0000i\n\n Column 3:\n\n  -12500 + 0i\n",
        "p =\n\n     2     0   -12500\n",
    ] {
        let read = Reader::new().order(Order::Descending).read(text.as_bytes()).unwrap();
        assert_eq!(
            (read.value.to_string(), read.warnings),
            ("2*x^2 - 12500".into(), vec![]),
            "{text}"
        );
    }
}

#[test]
fn consoles_with_their_commands() {
    all_mean(
        "x^2 - 3x + 0.00002",
        &[
            "sage: f.expand()\nx^2 - 3*x + 1/50000",
            "In[1]:= Expand[x (x - 3) + 1/50000]\n\nOut[1]= 1/50000 - 3 x + x^2",
            "? x*(x - 3) + 2e-5\n%12 = x^2 - 3*x + 2.0000000000000000000 E-5",
            "> x^2 - 3*x\n + 2e-5;",
            "f = @(t) t.^2 - 3*t + 2e-5;",
            "lambda t: t**2 - 3*t + 2e-5",
            "solve(Eq(x**2 + 2e-5, 3*x), x)",
            "eq := x^2 - 3*x + 2e-5 = 0;",
            "(2e-05+0j) -\n(3+0j)·x + (1+0j)·x²",
            "\\begin{align*}\np(x) &= \\frac22 x^2 - 3x \\\\\n &+ 2 \\cdot 10^{-5},\n\\end{align*}",
            "$x \\mapsto x^2 - 3x + 0.00002$.",
        ],
    );
    let shown = "G =\n \n    2 s + 6\n  -------------\n  s^2 + 3 s + 2\n \nContinuous-time transfer function.\n";
    let model = Reader::new().read_rational(shown.as_bytes()).unwrap().value;
    assert_eq!(model.to_string(), "(2*s + 6) / (s^2 + 3*s + 2)");
}

#[test]
fn latex_and_typing() {
    all_mean(
        "x^12/2 - sqrt(7)x + 2pi",
        &[
            "$p(\\lambda) = \\dfrac{1}{2}\\lambda^{12} - \\sqrt{7}\\;\\lambda + 2\\pi$",
            "\\[ \\frac{x_{1}^{12}}{\\sqrt[3]{8}} - \\sqrt 7 \\cdot x_{1} + 4 \\pi \\cos{\\left(\\frac{\\pi}{3} \\right)} = 0 \\]",
            "0.5x¹² − √7x + 2π",
            "y = sin(pi/6)x^12 - 7^0.5 x + 2 log(-1)/i",
        ],
    );
}

#[test]
fn msolve_and_xilinx_files() {
    all_mean(
        "3x^2 - 5x + 1",
        &[
            "w1\n0\n3*w1^2\n-5*w1+1\n",
            "; a filter; radix = 16\nRADIX=10; decimal\nCoefData=\n3,\n-5,\n1;\n",
            "radix=10; coefdata=3 -5 1;",
            "Component_Name=fir;\nradix = 16;\ncoefficient_width = 10;\ncoefdata = 003, 3fB, 001;",
            "coefficient_width=4;\nradix=2;\ncoefdata=0011,1011,0001;",
        ],
    );
}

#[test]
fn refusals_name_the_real_cause() {
    for (text, cause) in [
        ("array([0.1, 0.2, 0.3, ..., 0.7, 0.8, 0.9], shape=(5000,))", "left out"),
        ("[0.1 0.2 0.3 ...\n 0.7 0.8 0.9]", "numpy left out"),
        ("90-element Vector{Float64}:\n 1.0\n ⋮\n 2.0", "left out"),
        ("3-element Vector{Int64}:\n 1\n 2", "promises 3"),
        ("x^90 + ... + 1", "left out"),
        ("Poly(x**2 + 1, x, modulus=7)", "finite field"),
        ("Poly(x**2 + 1, x, domain='GF(7)')", "finite field"),
        ("Mod(1, 7)*x^2 + Mod(3, 7)", "finite field"),
        ("t\n101\nt^2+1", "finite field"),
        ("s, t\n0\ns^2+t,\ns-1", "several variables"),
        ("Poly(x*y + 1, x, y, domain='ZZ')", "two variables"),
        ("np.poly1d([1, 2], r=True)", "`r=True` is not understood"),
        ("np.poly1d([1, 2], True)", "`True` is not understood"),
        ("poly([1 2 3])", "no list of coefficients"),
        ("polyroots([1, 2, 3])", "--order"),
        (" 3   x\nx  - - + 1\n     3", "drawn over several lines"),
        ("p =\n\n 1.0e+09 *\n\n 0.0000 0.0310 1.0000", "format long e"),
        ("c(2L, -3L)", "`2L` is not a number"),
        ("HermiteE([1, 2])", "probabilists'"),
        ("Solve[x^3 == 2, x, Reals]", "--real"),
        ("x^2 - gamma(3)", "`gamma` is not known"),
        ("zeta(3) + 1", "`zeta` is not known"),
        ("1 + x + O(x^2)", "series"),
        ("cos(x) - 1", "inside a function"),
        ("x - (-8)^(1/3)", "real or the principal"),
        ("x - log(0)", "no logarithm"),
        ("x - tan(pi/2)", "division by zero"),
        ("x - 2\\frac{1}{2}", "mixed number"),
        ("x^2 + 1,5", "a decimal takes a point"),
        ("radix=16; coefdata=0A, FF;", "coefficient_width"),
        ("radix=10;\ncoefdata=1,,2;", "missing"),
        ("radix=10;\ncoefdata=1;\n2;", "only the last tap"),
        ("Columns 1 through 2\n 1 2\nColumn 4\n 3", "column 3 must come next"),
        ("1.0e+03 *\n 1 2\n 3 4", "matrix"),
    ] {
        let error = Reader::new().read(text.as_bytes()).map(|read| read.value.to_string());
        assert!(
            error.as_ref().is_err_and(|error| error.to_string().contains(cause)),
            "{text:?}: {error:?}"
        );
    }
}
