//! Files are submitted and printed while the service is killed, and then every one is accounted for.

mod cluster;
mod kills;
mod ledger;

/// A seeded source of numbers (SplitMix64). `GREENBAR_TEST_SEED` gives another run.
struct Dice(u64);

impl Dice {
    fn new() -> Self {
        let seed = std::env::var("GREENBAR_TEST_SEED").map_or(400, |seed| seed.parse().unwrap());
        println!("seed {seed}");
        Self(seed)
    }

    fn below(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        (mixed ^ (mixed >> 31)) % bound
    }
}
