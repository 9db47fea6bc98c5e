//! AVX-512 IFMA in plain Rust, after Intel's description of each instruction.

use core::array::from_fn;

use super::super::limbs52::{Unit, WIDTH};

type Vector = [u64; WIDTH];

const MASK: u64 = (1 << 52) - 1;

#[derive(Clone, Copy)]
pub(in super::super) struct Twin {
    /// In this lane a product loses its highest bit.
    pub faulty_lane: Option<usize>,
}

impl Twin {
    fn add_half(self, mut sum: Vector, a: Vector, b: Vector, shift: u32) -> Vector {
        for lane in 0..WIDTH {
            let product = u128::from(a[lane] & MASK) * u128::from(b[lane] & MASK);
            let kept = if self.faulty_lane == Some(lane) { MASK >> 1 } else { MASK };
            sum[lane] = sum[lane].wrapping_add((product >> shift) as u64 & kept);
        }
        sum
    }
}

impl Unit for Twin {
    type Vector = Vector;

    fn run<A, B, C>(self, a: &mut A, b: &B, c: &C, work: impl FnOnce(&mut A, &B, &C)) {
        work(a, b, c);
    }

    fn vector(self, lanes: Vector) -> Vector {
        lanes
    }

    fn lanes(self, vector: Vector) -> Vector {
        vector
    }

    fn add(self, a: Vector, b: Vector) -> Vector {
        from_fn(|lane| a[lane].wrapping_add(b[lane]))
    }

    fn sub(self, a: Vector, b: Vector) -> Vector {
        from_fn(|lane| a[lane].wrapping_sub(b[lane]))
    }

    fn and(self, a: Vector, b: Vector) -> Vector {
        from_fn(|lane| a[lane] & b[lane])
    }

    fn carry(self, a: Vector) -> Vector {
        a.map(|lane| (lane.cast_signed() >> 52).cast_unsigned())
    }

    fn shift_left(self, a: Vector, bits: u64) -> Vector {
        a.map(|lane| lane << bits)
    }

    fn shift_right(self, a: Vector, bits: u64) -> Vector {
        a.map(|lane| lane >> bits)
    }

    fn choose(self, a: Vector, b: Vector, indexes: Vector) -> Vector {
        indexes.map(|index| [a, b].as_flattened()[index as usize])
    }

    fn add_low(self, sum: Vector, a: Vector, b: Vector) -> Vector {
        self.add_half(sum, a, b, 0)
    }

    fn add_high(self, sum: Vector, a: Vector, b: Vector) -> Vector {
        self.add_half(sum, a, b, 52)
    }
}
