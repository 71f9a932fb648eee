//! Roots, powers and transcendental functions. They are exact where that is cheap to know.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_complex::Complex64;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Pow, Signed, ToPrimitive, Zero};

use super::{MAX_BITS, Number, Undefined};

impl Number {
    pub fn sqrt(&self) -> Self {
        if self.sign() == Some(Ordering::Less) {
            return Self::Complex(Complex64::new(0.0, self.negate().sqrt().real()));
        }
        if self.is_exact()
            && let Ok(square) = self.ratio()
        {
            let root = BigRational::new_raw(square.numer().sqrt(), square.denom().sqrt());
            if &root * &root == square {
                return root.into();
            }
            if self.real().is_infinite() {
                return Self::from(root.reduced()).inexact();
            }
        }
        if self.is_exact() && !self.is_zero() && !self.real().is_normal() {
            return Self::Real((self.log().real() / 2.0).exp());
        }
        // Adding zero drops the sign of a zero, so that a root on the imaginary axis is on its upper half.
        self.analytic(|_| true, f64::sqrt, |z| Complex64::new(z.re, z.im + 0.0).sqrt())
    }

    pub fn expt(&self, power: &Self) -> Result<Self, Undefined> {
        match (self, power) {
            (_, Self::Int(0)) => Ok(Self::Int(1)),
            (Self::Real(x), Self::Int(_) | Self::Big(_)) => {
                // As an `f64`, every large power is even.
                let size = x.abs().powf(power.real());
                Ok(Self::Real(if power.integer()?.is_odd() { size.copysign(*x) } else { size }))
            }
            (Self::Complex(z), Self::Int(n)) if n.unsigned_abs() < 1 << 20 => Ok(Self::Complex(z.powi(*n as i32))),
            (_, Self::Int(_) | Self::Big(_)) if self.is_exact() => exact_power(&self.ratio()?, &power.integer()?),
            (Self::Complex(_), _) | (_, Self::Complex(_)) if self.is_zero() => {
                Ok(Self::Complex(if power.is_zero() { Complex64::ONE } else { Complex64::ZERO }))
            }
            (Self::Complex(_), _) | (_, Self::Complex(_)) => Ok(Self::Complex(self.complex().powc(power.complex()))),
            _ if self.real() < 0.0 && !power.is_integer() => Ok(Self::Complex(self.complex().powf(power.real()))),
            _ => Ok(Self::Real(self.real().powf(power.real()))),
        }
    }

    pub fn log(&self) -> Self {
        match self {
            Self::Big(_) | Self::Ratio(_) if self.sign() == Some(Ordering::Less) => {
                Self::Complex(Complex64::new(self.negate().log().real(), std::f64::consts::PI))
            }
            // These are beyond the range of an `f64`, though their logarithms are not.
            Self::Big(n) if n.bits() > 1000 => {
                let shift = n.bits() - 64;
                Self::Real(Self::from(n >> shift).real().ln() + shift as f64 * std::f64::consts::LN_2)
            }
            Self::Ratio(n) if !self.real().is_normal() => {
                Self::from(n.numer().clone()).log().subtract(&Self::from(n.denom().clone()).log())
            }
            _ => self.analytic(f64::is_sign_positive, f64::ln, Complex64::ln),
        }
    }

    /// Applies `real` where the number is real and within `domain`, and `complex` elsewhere.
    pub fn analytic(&self, domain: fn(f64) -> bool, real: fn(f64) -> f64, complex: fn(Complex64) -> Complex64) -> Self {
        let x = self.real();
        if !matches!(self, Self::Complex(_)) && (domain(x) || x.is_nan()) {
            Self::Real(real(x))
        } else {
            Self::Complex(complex(self.complex()))
        }
    }

    /// The simplest rational within `tolerance` of this number.
    pub fn rationalize(&self, tolerance: &Self) -> Self {
        let (Ok(x), Ok(y)) = (self.ratio(), tolerance.ratio()) else {
            let (x, y) = (self.real(), tolerance.real());
            return Self::Real(if y.is_finite() { x } else { x / y * 0.0 });
        };
        let (low, high) = (x.abs() - y.abs(), x.abs() + y.abs());
        let size = if low.is_positive() { simplest_between(low, high) } else { BigRational::zero() };
        let simplest = Self::from(size * x.signum());
        if self.is_exact() && tolerance.is_exact() { simplest } else { simplest.inexact() }
    }
}

fn exact_power(base: &BigRational, power: &BigInt) -> Result<Number, Undefined> {
    if base.is_zero() {
        return if power.is_negative() { Err(Undefined::ZeroDivisor) } else { Ok(Number::Int(0)) };
    }
    let size = base.numer().bits() + base.denom().bits() - 2;
    if size == 0 {
        return Ok(if power.is_odd() { base.clone().into() } else { Number::Int(1) });
    }
    let small = power.to_i32().filter(|n| u64::from(n.unsigned_abs()).saturating_mul(size) <= MAX_BITS);
    small.map(|n| Pow::pow(base, n).into()).ok_or(Undefined::TooLarge)
}

/// Follows the continued fractions of two positive bounds until they part.
fn simplest_between(mut low: BigRational, mut high: BigRational) -> BigRational {
    let mut terms = Vec::new();
    while !low.is_integer() && low.floor() == high.floor() {
        let whole = low.floor();
        (low, high) = ((high - &whole).recip(), (low - &whole).recip());
        terms.push(whole);
    }
    terms.into_iter().rev().fold(low.ceil(), |rest, term| term + rest.recip())
}
