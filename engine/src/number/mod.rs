//! The numeric tower: exact integers and rationals of any size, and inexact reals and complex numbers.
//!
//! A [`Number`] is always in its narrowest form, so equal exact numbers have equal representations.

mod elementary;
mod notation;

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use num_bigint::BigInt;
use num_complex::Complex64;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive, Zero};

/// The size of the largest exact number that may be computed.
pub const MAX_BITS: u64 = 1 << 26;

#[derive(Clone, Debug)]
pub enum Number {
    Int(i64),
    Big(BigInt),
    Ratio(Box<BigRational>),
    Real(f64),
    Complex(Complex64),
}

/// Why an operation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Undefined {
    ZeroDivisor,
    NotAnInteger,
    NoExactForm,
    TooLarge,
}

#[derive(Clone, Copy)]
pub enum Rounding {
    Floor,
    Ceiling,
    Nearest,
    Truncate,
}

/// Two numbers brought to the same level of the tower.
enum Level {
    Integers(BigInt, BigInt),
    Ratios(BigRational, BigRational),
    Reals(f64, f64),
    Complexes(Complex64, Complex64),
}

impl From<BigInt> for Number {
    fn from(n: BigInt) -> Self {
        n.to_i64().map_or(Self::Big(n), Self::Int)
    }
}

impl From<BigRational> for Number {
    fn from(n: BigRational) -> Self {
        if n.is_integer() { n.to_integer().into() } else { Self::Ratio(Box::new(n)) }
    }
}

/// Equality in the sense of `eqv?`: the same exactness and the same value.
impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        let same = |a: f64, b: f64| a.to_bits() == b.to_bits() || (a.is_nan() && b.is_nan());
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => a == b,
            (Self::Big(a), Self::Big(b)) => a == b,
            (Self::Ratio(a), Self::Ratio(b)) => a == b,
            (Self::Real(a), Self::Real(b)) => same(*a, *b),
            (Self::Complex(a), Self::Complex(b)) => same(a.re, b.re) && same(a.im, b.im),
            _ => false,
        }
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Int(n) => n.hash(state),
            Self::Big(n) => n.hash(state),
            Self::Ratio(n) => n.hash(state),
            Self::Real(re) | Self::Complex(Complex64 { re, .. }) => (!re.is_nan()).then(|| re.to_bits()).hash(state),
        }
    }
}

macro_rules! ring_operation {
    ($name:ident, $checked:ident, $operator:tt) => {
        pub fn $name(&self, other: &Self) -> Self {
            if let (Self::Int(a), Self::Int(b)) = (self, other)
                && let Some(small) = a.$checked(*b)
            {
                return Self::Int(small);
            }
            match self.level(other) {
                Level::Integers(a, b) => (a $operator b).into(),
                Level::Ratios(a, b) => (a $operator b).into(),
                Level::Reals(a, b) => Self::Real(a $operator b),
                Level::Complexes(a, b) => Self::Complex(a $operator b),
            }
        }
    };
}

impl Number {
    ring_operation!(add, checked_add, +);
    ring_operation!(subtract, checked_sub, -);
    ring_operation!(multiply, checked_mul, *);

    pub fn negate(&self) -> Self {
        match self {
            Self::Real(x) => Self::Real(-x),
            Self::Complex(z) => Self::Complex(-z),
            exact => Self::Int(0).subtract(exact),
        }
    }

    pub fn divide(&self, other: &Self) -> Result<Self, Undefined> {
        if *other == Self::Int(0) {
            return Err(Undefined::ZeroDivisor);
        }
        Ok(match self.level(other) {
            Level::Integers(a, b) => BigRational::new(a, b).into(),
            Level::Ratios(a, b) => (a / b).into(),
            Level::Reals(a, b) => Self::Real(a / b),
            Level::Complexes(a, b) if b.im == 0.0 => Self::Complex(a / b.re),
            // Squaring the parts of the divisor would leave the range of an `f64`.
            Level::Complexes(a, b) if !b.norm_sqr().is_normal() => Self::Complex(a.fdiv(b)),
            Level::Complexes(a, b) => Self::Complex(a / b),
        })
    }

    /// Applies an operation on integers. The result is inexact if either operand is.
    pub fn on_integers(&self, other: &Self, operation: fn(&BigInt, &BigInt) -> BigInt) -> Result<Self, Undefined> {
        let result = Self::from(operation(&self.integer()?, &other.integer()?));
        Ok(if self.is_exact() && other.is_exact() { result } else { result.inexact() })
    }

    /// The order of two numbers, decided exactly. NaN and unequal complex numbers have none.
    pub fn compare(&self, other: &Self) -> Option<Ordering> {
        match self.level(other) {
            Level::Integers(a, b) => Some(a.cmp(&b)),
            Level::Ratios(a, b) => Some(a.cmp(&b)),
            Level::Complexes(a, b) if a != b => None,
            Level::Complexes(a, _) if self.is_exact() => self.compare(&Self::Real(a.re)).filter(|it| it.is_eq()),
            Level::Complexes(..) if other.is_exact() => other.compare(self),
            Level::Complexes(..) => Some(Ordering::Equal),
            Level::Reals(a, b) if a != b || self.is_exact() == other.is_exact() => a.partial_cmp(&b),
            Level::Reals(a, _) => match (self.exact(), other.exact()) {
                (Ok(a), Ok(b)) => a.compare(&b),
                (Ok(_), Err(_)) => 0.0.partial_cmp(&a),
                (Err(_), _) => a.partial_cmp(&0.0),
            },
        }
    }

    pub fn sign(&self) -> Option<Ordering> {
        self.compare(&Self::Int(0))
    }

    pub fn is_zero(&self) -> bool {
        self.sign() == Some(Ordering::Equal)
    }

    pub fn is_exact(&self) -> bool {
        !matches!(self, Self::Real(_) | Self::Complex(_))
    }

    pub fn is_integer(&self) -> bool {
        match self {
            Self::Int(_) | Self::Big(_) => true,
            Self::Real(x) => x.fract() == 0.0,
            Self::Ratio(_) | Self::Complex(_) => false,
        }
    }

    /// Whether this is an exact integer from `low` to `high`, where the largest `high` means no bound at all.
    pub fn is_within(&self, low: i64, high: i64) -> bool {
        match self {
            Self::Int(n) => (low..=high).contains(n),
            Self::Big(n) => high == i64::MAX && n.is_positive(),
            _ => false,
        }
    }

    /// Roughly how many bits the number takes.
    pub fn bits(&self) -> u64 {
        match self {
            Self::Int(n) => u64::from(64 - n.unsigned_abs().leading_zeros()),
            Self::Big(n) => n.bits(),
            Self::Ratio(n) => n.numer().bits() + n.denom().bits(),
            Self::Real(_) | Self::Complex(_) => 64,
        }
    }

    pub fn exact(&self) -> Result<Self, Undefined> {
        match self {
            Self::Real(x) if x.fract() == 0.0 && x.abs() < 1e18 => Ok(Self::Int(*x as i64)),
            Self::Real(x) => BigRational::from_float(*x).map(Self::from).ok_or(Undefined::NoExactForm),
            Self::Complex(z) if z.im == 0.0 => Self::Real(z.re).exact(),
            Self::Complex(_) => Err(Undefined::NoExactForm),
            exact => Ok(exact.clone()),
        }
    }

    pub fn inexact(&self) -> Self {
        if self.is_exact() { Self::Real(self.real()) } else { self.clone() }
    }

    pub fn round(&self, mode: Rounding) -> Self {
        match (self, mode) {
            (Self::Real(x), Rounding::Floor) => Self::Real(x.floor()),
            (Self::Real(x), Rounding::Ceiling) => Self::Real(x.ceil()),
            (Self::Real(x), Rounding::Nearest) => Self::Real(x.round_ties_even()),
            (Self::Real(x), Rounding::Truncate) => Self::Real(x.trunc()),
            (Self::Ratio(n), Rounding::Floor) => n.floor().into(),
            (Self::Ratio(n), Rounding::Ceiling) => n.ceil().into(),
            (Self::Ratio(n), Rounding::Truncate) => n.trunc().into(),
            (Self::Ratio(n), Rounding::Nearest) => {
                let away = n.round().to_integer();
                let odd_tie = *n.denom() == BigInt::from(2) && away.is_odd();
                if odd_tie { (&away - away.signum()).into() } else { away.into() }
            }
            (whole, _) => whole.clone(),
        }
    }

    pub fn integer(&self) -> Result<BigInt, Undefined> {
        match self {
            Self::Int(n) => Ok((*n).into()),
            Self::Big(n) => Ok(n.clone()),
            Self::Real(_) if self.is_integer() => self.exact()?.integer(),
            _ => Err(Undefined::NotAnInteger),
        }
    }

    pub fn ratio(&self) -> Result<BigRational, Undefined> {
        match self.exact()? {
            Self::Ratio(n) => Ok(*n),
            whole => whole.integer().map(BigRational::from),
        }
    }

    /// The real part, to the nearest `f64`.
    pub fn real(&self) -> f64 {
        match self {
            Self::Int(n) => *n as f64,
            Self::Big(n) => n.to_f64().unwrap_or(f64::NAN),
            Self::Ratio(n) => n.to_f64().unwrap_or(f64::NAN),
            Self::Real(x) => *x,
            Self::Complex(z) => z.re,
        }
    }

    pub fn complex(&self) -> Complex64 {
        if let Self::Complex(z) = self { *z } else { Complex64::new(self.real(), 0.0) }
    }

    pub fn rectangular(real: Self, imaginary: &Self) -> Self {
        if *imaginary == Self::Int(0) { real } else { Self::Complex(Complex64::new(real.real(), imaginary.real())) }
    }

    pub fn polar(magnitude: Self, angle: &Self) -> Self {
        if *angle == Self::Int(0) || magnitude == Self::Int(0) {
            return magnitude;
        }
        Self::Complex(Complex64::from_polar(magnitude.real(), angle.real()))
    }

    fn level(&self, other: &Self) -> Level {
        match (self, other) {
            (Self::Complex(_), _) | (_, Self::Complex(_)) => Level::Complexes(self.complex(), other.complex()),
            (Self::Real(_), _) | (_, Self::Real(_)) => Level::Reals(self.real(), other.real()),
            _ => match (self.integer(), other.integer()) {
                (Ok(a), Ok(b)) => Level::Integers(a, b),
                _ => {
                    let ratio = |exact: &Self| exact.ratio().unwrap_or_else(|_| BigRational::zero());
                    Level::Ratios(ratio(self), ratio(other))
                }
            },
        }
    }
}
