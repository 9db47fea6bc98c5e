//! Sixteen numbers side by side, which all go through the same steps.
//!
//! A number x is kept as x·R (Montgomery's form) unless it is called plain. The product of a plain
//! number and one in that form is plain.

use core::marker::PhantomData;

use p256::elliptic_curve::bigint::Odd;

use super::limbs::{self, LIMBS, Limbs, Modulus, ONE, each_limb};
use super::vector::Instructions;

pub(super) const LANES: usize = 16;

/// Names a modulus in a type, so that the compiler can fold its limbs into the code.
pub(crate) trait Prime: Copy {
    const MODULUS: Modulus;
}

/// Limb by limb, so that a vector register holds the same limb of several numbers.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Lanes([[u32; LANES]; LIMBS]);

impl Lanes {
    #[inline(always)]
    pub(super) fn from_fn(number: impl Fn(usize) -> Limbs) -> Self {
        let mut lanes = Self::default();
        for lane in 0..LANES {
            lanes.set(lane, number(lane));
        }
        lanes
    }

    pub(super) fn all(number: Limbs) -> Self {
        Self(number.map(|limb| [limb; LANES]))
    }

    #[inline(always)]
    pub(super) fn get(&self, lane: usize) -> Limbs {
        let mut number = [0; LIMBS];
        each_limb!(i => number[i] = self.0[i][lane]);
        number
    }

    #[inline(always)]
    pub(super) fn set(&mut self, lane: usize, number: Limbs) {
        each_limb!(i => self.0[i][lane] = number[i]);
    }
}

/// Points of a curve, or the fractions y/x.
#[derive(Clone, Copy, Default)]
pub(super) struct Pairs {
    pub x: Lanes,
    pub y: Lanes,
}

/// Arithmetic modulo `P`.
#[derive(Clone, Copy)]
pub(super) struct Field<P>(Instructions, PhantomData<P>);

/// Sets each lane of `a` to a function of that lane of `a`, `b` and `c`.
macro_rules! step {
    ($field:expr, $a:expr, $b:expr, $c:expr, |$x:ident, $y:ident, $z:ident| $number:expr) => {
        $field.0.run(
            $a,
            $b,
            $c,
            #[inline(always)]
            |a: &mut Lanes, b: &Lanes, c: &Lanes| {
                for lane in 0..LANES {
                    let ($x, $y, $z) = (&a.get(lane), &b.get(lane), &c.get(lane));
                    a.set(lane, $number);
                }
            },
        )
    };
}

impl<P: Prime> Field<P> {
    pub(super) fn new(instructions: Instructions) -> Self {
        Self(instructions, PhantomData)
    }

    /// a becomes a·b.
    pub(super) fn multiply(self, a: &mut Lanes, b: &Lanes) {
        step!(self, a, b, b, |a, b, _c| P::MODULUS.multiply(a, b));
    }

    /// a becomes a − b.
    pub(super) fn subtract(self, a: &mut Lanes, b: &Lanes) {
        step!(self, a, b, b, |a, b, _c| P::MODULUS.subtract(a, b));
    }

    /// a becomes b² − a − 2c.
    pub(super) fn subtract_from_square(self, a: &mut Lanes, b: &Lanes, c: &Lanes) {
        step!(self, a, b, c, |a, b, c| {
            let m = &P::MODULUS;
            m.subtract(&m.subtract(&m.subtract(&m.square(b), a), c), c)
        });
    }

    /// a becomes −a in the lanes whose mask is all ones, and stays in those where it is zero.
    pub(super) fn negate_where(self, a: &mut Lanes, masks: &[u32; LANES]) {
        self.0.run(
            a,
            masks,
            &(),
            #[inline(always)]
            |a, masks, ()| {
                for (lane, mask) in masks.iter().enumerate() {
                    let (mut kept, mut negated) = (a.get(lane), a.get(lane));
                    each_limb!(i => (kept[i], negated[i]) = (kept[i] & !mask, negated[i] & mask));
                    a.set(lane, P::MODULUS.subtract(&kept, &negated));
                }
            },
        );
    }

    pub(super) fn product(self, mut a: Lanes, b: &Lanes) -> Lanes {
        self.multiply(&mut a, b);
        a
    }

    pub(super) fn enter(self, plain: &Lanes) -> Lanes {
        self.product(Lanes::all(P::MODULUS.r_squared), plain)
    }

    /// Plain numbers that are at most m, since (2m + (R − 1)·m)/R < m + 1. Zero may come as m.
    pub(super) fn leave(self, a: &Lanes) -> Lanes {
        self.product(Lanes::all(ONE), a)
    }

    /// Replaces each y with y/x, by one inversion of the product of all x (Montgomery's trick).
    /// That product is zero if any x is, and then there is no result.
    pub(super) fn divide(self, fractions: &mut [Pairs]) -> Option<()> {
        let mut product = self.enter(&Lanes::all(ONE));
        for Pairs { x, y } in fractions.iter_mut() {
            self.multiply(y, &product);
            self.multiply(&mut product, x);
        }
        let mut inverse = self.invert(product)?;
        for Pairs { x, y } in fractions.iter_mut().rev() {
            self.multiply(y, &inverse);
            self.multiply(&mut inverse, x);
        }
        Some(())
    }

    /// The same trick across the lanes. Each ends with the product of all, and that of the others.
    fn invert(self, mut all: Lanes) -> Option<Lanes> {
        let mut others = self.enter(&Lanes::all(ONE));
        for bit in 0..LANES.ilog2() {
            let partner = Lanes::from_fn(|lane| all.get(lane ^ 1 << bit));
            self.multiply(&mut all, &partner);
            self.multiply(&mut others, &partner);
        }
        let modulus = Odd::new(P::MODULUS.value).into_option()?;
        let product = limbs::to_uint(&self.leave(&all).get(0));
        let inverse = product.invert_odd_mod_vartime(&modulus).into_option()?;
        let inverse = Lanes::all(limbs::from_uint(&inverse));
        Some(self.product(others, &self.enter(&inverse)))
    }

    /// Adds each of `others` to its point in `sums` by the chord rule, and spoils `others`.
    ///
    /// The rule holds for any two finite points with different x, and gives a finite point. Equal
    /// and opposite points have the same x, so they make the division fail.
    pub(super) fn add_points(self, sums: &mut [Pairs], others: &mut [Pairs]) -> Option<()> {
        for (sum, other) in sums.iter_mut().zip(others.iter()) {
            self.subtract(&mut sum.x, &other.x);
            self.subtract(&mut sum.y, &other.y);
        }
        self.divide(sums)?;
        for (Pairs { x, y }, other) in sums.iter_mut().zip(others) {
            // Here x is x₁ − x₂ and y is the slope. x₃ = slope² − x₁ − x₂.
            self.subtract_from_square(x, y, &other.x);
            // y₃ = slope·(x₂ − x₃) − y₂.
            self.subtract(&mut other.x, x);
            self.multiply(y, &other.x);
            self.subtract(y, &other.y);
        }
        Some(())
    }
}
