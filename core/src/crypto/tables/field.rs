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
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Lanes([[u32; LANES]; LIMBS]);

impl Lanes {
    #[inline(always)]
    pub(super) fn from_fn(number: impl Fn(usize) -> Limbs) -> Self {
        let mut lanes = Self([[0; LANES]; LIMBS]);
        for lane in 0..LANES {
            let number = number(lane);
            each_limb!(i => lanes.0[i][lane] = number[i]);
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
}

/// Points of a curve, or the fractions y/x.
#[derive(Clone, Copy)]
pub(super) struct Pairs {
    pub x: Lanes,
    pub y: Lanes,
}

/// Arithmetic modulo `P`.
#[derive(Clone, Copy)]
pub(super) struct Field<P>(Instructions, PhantomData<P>);

/// Builds the loop over the lanes once for each instruction set.
macro_rules! in_each_lane {
    ($field:expr, $lane:ident => $number:expr) => {
        $field.0.run(
            #[inline(always)]
            || {
                Lanes::from_fn(
                    #[inline(always)]
                    |$lane| $number,
                )
            },
        )
    };
}

impl<P: Prime> Field<P> {
    pub(super) fn new(instructions: Instructions) -> Self {
        Self(instructions, PhantomData)
    }

    pub(super) fn multiply(self, a: &Lanes, b: &Lanes) -> Lanes {
        in_each_lane!(self, lane => P::MODULUS.multiply(&a.get(lane), &b.get(lane)))
    }

    pub(super) fn square(self, a: &Lanes) -> Lanes {
        in_each_lane!(self, lane => P::MODULUS.square(&a.get(lane)))
    }

    pub(super) fn subtract(self, a: &Lanes, b: &Lanes) -> Lanes {
        in_each_lane!(self, lane => P::MODULUS.subtract(&a.get(lane), &b.get(lane)))
    }

    /// −a in the lanes whose mask is all ones, and a in those where it is zero.
    pub(super) fn negate_where(self, masks: &[u32; LANES], a: &Lanes) -> Lanes {
        in_each_lane!(self, lane => {
            let (mut kept, mut negated) = (a.get(lane), a.get(lane));
            each_limb!(i => (kept[i], negated[i]) = (kept[i] & !masks[lane], negated[i] & masks[lane]));
            P::MODULUS.subtract(&kept, &negated)
        })
    }

    pub(super) fn enter(self, plain: &Lanes) -> Lanes {
        self.multiply(plain, &Lanes::all(P::MODULUS.r_squared))
    }

    /// Plain numbers that are at most m, since (2m + (R − 1)·m)/R < m + 1. Zero may come as m.
    pub(super) fn leave(self, a: &Lanes) -> Lanes {
        self.multiply(a, &Lanes::all(ONE))
    }

    /// Replaces each y with y/x, by one inversion of the product of all x (Montgomery's trick).
    /// That product is zero if any x is, and then there is no result.
    pub(super) fn divide(self, fractions: &mut [Pairs]) -> Option<()> {
        let mut product = self.enter(&Lanes::all(ONE));
        for Pairs { x, y } in fractions.iter_mut() {
            *y = self.multiply(y, &product);
            product = self.multiply(&product, x);
        }
        let mut inverse = self.invert(product)?;
        for Pairs { x, y } in fractions.iter_mut().rev() {
            *y = self.multiply(y, &inverse);
            inverse = self.multiply(&inverse, x);
        }
        Some(())
    }

    /// The same trick across the lanes. Each ends with the product of all, and that of the others.
    fn invert(self, mut all: Lanes) -> Option<Lanes> {
        let mut others = self.enter(&Lanes::all(ONE));
        for bit in 0..LANES.ilog2() {
            let partner = Lanes::from_fn(|lane| all.get(lane ^ 1 << bit));
            (all, others) = (self.multiply(&all, &partner), self.multiply(&others, &partner));
        }
        let modulus = Odd::new(P::MODULUS.value).into_option()?;
        let product = limbs::to_uint(&self.leave(&all).get(0));
        let inverse = product.invert_odd_mod_vartime(&modulus).into_option()?;
        let inverse = Lanes::all(limbs::from_uint(&inverse));
        Some(self.multiply(&others, &self.enter(&inverse)))
    }

    /// Adds each of `others` to its point in `sums` by the chord rule, and spoils `others`.
    ///
    /// The rule holds for any two finite points with different x, and gives a finite point. Equal
    /// and opposite points have the same x, so they make the division fail.
    pub(super) fn add_points(self, sums: &mut [Pairs], others: &mut [Pairs]) -> Option<()> {
        for (sum, other) in sums.iter().zip(others.iter_mut()) {
            other.x = self.subtract(&other.x, &sum.x);
            other.y = self.subtract(&other.y, &sum.y);
        }
        self.divide(others)?;
        for (sum, Pairs { x: run, y: slope }) in sums.iter_mut().zip(others.iter()) {
            // x₃ = slope² − x₁ − x₂, where x₂ = x₁ + run; y₃ = slope·(x₁ − x₃) − y₁.
            let x = self.subtract(&self.square(slope), run);
            let x = self.subtract(&self.subtract(&x, &sum.x), &sum.x);
            sum.y = self.subtract(&self.multiply(slope, &self.subtract(&sum.x, &x)), &sum.y);
            sum.x = x;
        }
        Some(())
    }
}
