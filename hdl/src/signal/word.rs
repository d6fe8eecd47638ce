use rust_hdl::prelude::*;
use std::{cmp::Ordering, ops};

/// The value on a [`Bus`](super::Bus): an unsigned number of up to 64 bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Word(u64);

impl Word {
    /// The type name by which the emitter knows a run-time width.
    pub(crate) const TYPE_NAME: &str = "Word";

    /// Whether any bit is set.
    pub fn any(self) -> bool {
        self.0 != 0
    }

    /// Whether an odd number of bits is set.
    pub fn xor(self) -> bool {
        self.0.count_ones() % 2 == 1
    }

    /// One bit. Stock Verilog cannot index a bus that is one bit wide.
    pub fn get_bit(self, index: usize) -> bool {
        (self >> index).0 & 1 == 1
    }

    /// `N` bits from `offset` up, as a fixed-width rust-hdl value.
    pub fn get_bits<const N: usize>(self, offset: usize) -> Bits<N> {
        bits((self >> offset).0 & (u64::MAX >> (64 - N)))
    }

    /// This word with one bit changed.
    pub fn replace_bit(self, index: usize, bit: bool) -> Self {
        (self & !(Self(1) << index)) | (Self::from(bit) << index)
    }

    /// The value as a bit index.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The value, for test benches.
    pub fn to_u64(self) -> u64 {
        self.0
    }
}

impl From<u64> for Word {
    fn from(value: u64) -> Self {
        Self(value)
    }
}

impl From<bool> for Word {
    fn from(bit: bool) -> Self {
        Self(bit.into())
    }
}

impl<const N: usize> From<Bits<N>> for Word {
    fn from(value: Bits<N>) -> Self {
        Self(value.to_u64())
    }
}

macro_rules! operator {
    ($operator:ident, $method:ident, $function:path) => {
        impl<T: Into<Word>> ops::$operator<T> for Word {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: T) -> Self {
                Self($function(self.0, other.into().0))
            }
        }
    };
}
operator!(Add, add, u64::wrapping_add);
operator!(Sub, sub, u64::wrapping_sub);
operator!(Mul, mul, u64::wrapping_mul);
operator!(BitAnd, bitand, ops::BitAnd::bitand);
operator!(BitOr, bitor, ops::BitOr::bitor);
operator!(BitXor, bitxor, ops::BitXor::bitxor);

macro_rules! shift {
    ($operator:ident, $method:ident) => {
        impl ops::$operator<usize> for Word {
            type Output = Self;
            #[inline(always)]
            fn $method(self, by: usize) -> Self {
                Self(if by < 64 { self.0.$method(by) } else { 0 })
            }
        }
        impl ops::$operator<Word> for Word {
            type Output = Self;
            #[inline(always)]
            fn $method(self, by: Word) -> Self {
                self.$method(by.index())
            }
        }
    };
}
shift!(Shl, shl);
shift!(Shr, shr);

impl ops::Not for Word {
    type Output = Self;
    fn not(self) -> Self {
        Self(!self.0)
    }
}

impl PartialEq<u64> for Word {
    fn eq(&self, other: &u64) -> bool {
        self.0 == *other
    }
}

impl PartialOrd<u64> for Word {
    fn partial_cmp(&self, other: &u64) -> Option<Ordering> {
        self.0.partial_cmp(other)
    }
}

impl Synth for Word {
    const BITS: usize = 64;

    fn descriptor() -> TypeDescriptor {
        TypeDescriptor { name: Self::TYPE_NAME.into(), kind: TypeKind::Bits(64) }
    }

    fn vcd(self) -> VCDValue {
        bits::<64>(self.0).vcd()
    }

    fn verilog(self) -> VerilogLiteral {
        self.0.into()
    }
}
