/// Xorshift32, seeded by the node's id. Written out here because the nesC mote must draw the same numbers.
#[derive(Clone, Debug)]
pub struct Random(u32);

impl Random {
    pub fn new(id: u16) -> Self {
        // The odd factor spreads neighbouring ids apart, and cannot give the one bad state, 0.
        Self((u32::from(id) + 1).wrapping_mul(0x9E37_79B9))
    }

    pub fn next(&mut self) -> u16 {
        self.0 ^= self.0 << 13;
        self.0 ^= self.0 >> 17;
        self.0 ^= self.0 << 5;
        (self.0 >> 16) as u16
    }
}
