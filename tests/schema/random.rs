//! Seeded random structs as source text, each with values for its fields. Nothing here knows where a field lies.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// A path within a struct and a value for it, both as C and `Display` would spell them.
pub type Values = Vec<(String, String)>;

/// Enough to pick values for a type.
#[derive(Clone)]
enum Shape {
    Integer {
        bits: u32,
        signed: bool,
    },
    Float,
    Array(Box<Shape>, usize),
    /// An anonymous member has an empty name.
    Record {
        is_union: bool,
        members: Vec<(String, Shape)>,
    },
}

pub struct Generator {
    random: Xoshiro256PlusPlus,
    pub header: String,
    names: usize,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let header = "#define TWICE(x) ((x) << 1)\n#define JOIN(a, b) a ## b\n".into();
        Self { random: Xoshiro256PlusPlus::seed_from_u64(seed), header, names: 0 }
    }

    /// Adds `nx_struct name` to the header. Of each union, only one member gets values.
    pub fn add_struct(&mut self, name: &str) -> Values {
        let (mut body, mut members) = self.members(0);
        if !members.is_empty() && self.random.random_ratio(1, 4) {
            let (ty, element) = self.integer();
            body += &format!("{ty} rest[{}]; ", self.pick(&["", "0"]));
            members.push(("rest".into(), Shape::Array(element.into(), self.random.random_range(0..4))));
        }
        self.header += &format!("nx_struct {name} {{ {body}}};\n");
        let mut values = Values::new();
        self.fill(&Shape::Record { is_union: false, members }, "", &mut values);
        values
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        *choices.choose(&mut self.random).unwrap()
    }

    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn integer(&mut self) -> (String, Shape) {
        let (order, sign, bits) = (self.pick(&["nx", "nxle"]), self.pick(&["", "u"]), self.pick(&[8, 16, 32, 64]));
        let ty = if self.random.random_ratio(1, 8) {
            format!("JOIN({order}_, {sign}int{bits}_t)")
        } else {
            format!("{order}_{sign}int{bits}_t")
        };
        (ty, Shape::Integer { bits, signed: sign.is_empty() })
    }

    fn members(&mut self, depth: usize) -> (String, Vec<(String, Shape)>) {
        let (mut body, mut members, mut ends_in_bits) = (String::new(), Vec::new(), false);
        for _ in 0..self.random.random_range(1..=7 - 2 * depth) {
            let choice = self.random.random_range(0..10);
            let after_bits = std::mem::replace(&mut ends_in_bits, choice < 3);
            match choice {
                0..3 => self.bit_fields(&mut body, &mut members),
                3 if depth < 3 => {
                    let (ty, shape) = self.record(depth + 1);
                    // The named byte keeps clear of a fault of nesC's, which the loader warns of.
                    let spacer =
                        if after_bits { format!("nx_uint8_t {}; ", self.name("spacer")) } else { String::new() };
                    body += &format!("{spacer}{ty}; ");
                    members.push((String::new(), shape));
                }
                _ => {
                    let (name, (ty, shape)) = (self.name("f"), self.element(depth));
                    let (dimensions, shape) = self.dimensions(shape);
                    body += &format!("{ty} {name}{dimensions}; ");
                    members.push((name, shape));
                }
            }
        }
        (body, members)
    }

    fn bit_fields(&mut self, body: &mut String, members: &mut Vec<(String, Shape)>) {
        for index in 0..self.random.random_range(1..=5) {
            let (ty, Shape::Integer { bits, signed }) = self.integer() else { unreachable!() };
            // nesC's own accessors shift out of range for a field as wide as a 32- or 64-bit type.
            let bits = self.random.random_range(1..=if bits < 32 { bits } else { bits - 1 });
            match self.random.random_range(0..8) {
                0 if index > 0 => *body += &format!("{ty} : 0; "),
                1 if index > 0 => *body += &format!("{ty} : {bits}; "),
                _ => {
                    let name = self.name("b");
                    *body += &format!("{ty} {name} : {bits}; ");
                    members.push((name, Shape::Integer { bits, signed }));
                }
            }
        }
    }

    fn record(&mut self, depth: usize) -> (String, Shape) {
        let (keyword, (mut body, members)) = (self.pick(&["nx_struct", "nx_struct", "nx_union"]), self.members(depth));
        if keyword == "nx_union" && body.contains(':') {
            // nesC's other fault needs a bit field to be the widest member.
            body += &format!("nx_uint64_t {}; ", self.name("widest"));
        }
        (format!("{keyword} {{ {body}}}"), Shape::Record { is_union: keyword == "nx_union", members })
    }

    fn element(&mut self, depth: usize) -> (String, Shape) {
        let (ty, shape) = match self.random.random_range(0..10) {
            0..3 if depth < 3 => self.record(depth + 1),
            3 => ("nx_float".into(), Shape::Float),
            _ => self.integer(),
        };
        if !self.random.random_ratio(1, 4) {
            return (ty, shape);
        }
        let (name, (dimensions, shape)) = (self.name("type"), self.dimensions(shape));
        self.header += &format!("typedef {ty} {name}{dimensions};\n");
        (name, shape)
    }

    fn dimensions(&mut self, mut shape: Shape) -> (String, Shape) {
        let mut text = String::new();
        for _ in 0..self.pick(&[0, 0, 0, 0, 1, 1, 2]) {
            let (len, name) = (self.random.random_range(1..=3), self.name("N"));
            self.header += &match self.random.random_range(0..4) {
                0 => format!("enum {{ {name}_BEFORE = {len} - 1, {name} }};\n"),
                1 => format!("#define {name} (TWICE({len} + 1) / sizeof(nx_uint16_t) - 1)\n"),
                2 => {
                    format!("#if defined({name}) || {len} * 2 < {len}\n#error\n#else\n#define {name} 0{len}u\n#endif\n")
                }
                _ => format!("enum {{ {name} = (uint8_t)0x10{len} > 3 ? 9 : ~-{len} + 1 }};\n"),
            };
            (text, shape) = (format!("[{name}]{text}"), Shape::Array(shape.into(), len));
        }
        (text, shape)
    }

    fn fill(&mut self, shape: &Shape, path: &str, values: &mut Values) {
        match shape {
            Shape::Integer { bits, signed } => {
                let any = self.random.random();
                let at_top: u64 = self.pick(&[any, any, any, u64::MAX, u64::MAX >> 1]);
                let unused = 64 - bits;
                let value =
                    if *signed { (at_top as i64 >> unused).to_string() } else { (at_top >> unused).to_string() };
                values.push((path.into(), value));
            }
            Shape::Float => {
                values.push((path.into(), format!("{:?}", self.random.random_range(-9999..9999) as f32 / 8.0)))
            }
            Shape::Array(element, len) => {
                (0..*len).for_each(|index| self.fill(element, &format!("{path}[{index}]"), values))
            }
            Shape::Record { is_union, members } => {
                let chosen = self.random.random_range(0..members.len());
                for (_, (name, member)) in members.iter().enumerate().filter(|(index, _)| !is_union || *index == chosen)
                {
                    let dot = if path.is_empty() || name.is_empty() { "" } else { "." };
                    self.fill(member, &format!("{path}{dot}{name}"), values);
                }
            }
        }
    }
}
