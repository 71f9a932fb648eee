//! Random Scheme programs, the same for the same seed.
//!
//! Expressions are grown by sort from the templates in [`grammar`], so most of a program runs. Now and then one is of
//! the wrong sort, so that some of it fails. Loops, recursion and continuations are bounded, but a procedure that is
//! assigned can come to call itself: run a program under [`absdb_engine::MemoryHost::with_patience`].
//! Every third program is of a narrower sort, from [`places`].

mod grammar;
mod places;
pub mod template;

use absdb_engine::{Input, Program, Source};
use fastrand::Rng;

/// How deeply the templates of one top-level form are nested.
const DEPTH: u32 = 4;

/// The text of the program for a seed.
pub fn text(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    if seed % 3 == 2 {
        return places::text(&mut random);
    }
    // The analysis skips work for the features that a program lacks, so some programs must lack each.
    let banned = grammar::FEATURES.into_iter().filter(|_| random.u8(..3) == 0).flatten().copied().collect();
    let mut generator = Generator { random, banned, scope: Vec::new(), names: 0 };
    let forms = generator.random.usize(3..10);
    let mut text = grammar::PREAMBLE.to_owned();
    text.extend((0..forms).map(|_| generator.definition() + "\n"));
    text + &generator.expression("any", DEPTH)
}

/// Loads a program of one file.
pub fn load(text: &str) -> Program {
    let input = Input::new(vec![Source::new("generated.scm", text)]);
    let loaded = Program::load(input, &mut |_| Err(std::io::ErrorKind::NotFound.into()));
    loaded.unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The seeds to try: `usual` of them, or as many as the environment variable `ABSDB_SEEDS` says.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("ABSDB_SEEDS").map_or(usual, |count| count.parse().expect("ABSDB_SEEDS is a number"))
}

type Sort = &'static str;

struct Generator {
    random: Rng,
    /// A template with one of these words is not used.
    banned: Vec<&'static str>,
    scope: Vec<(String, Sort)>,
    names: u32,
}

impl Generator {
    fn definition(&mut self) -> String {
        let (sort, name) = (self.sort(), format!("g{}", self.scope.len()));
        let mut value = self.expression(sort, DEPTH);
        if !self.banned.contains(&"guard") && self.random.u8(..4) > 0 {
            value = format!("(guard (problem (#t {})) {value})", self.expression(sort, 0));
        }
        self.scope.push((name.clone(), sort));
        format!("(define {name} {value})")
    }

    fn expression(&mut self, sort: Sort, depth: u32) -> String {
        let is_astray = self.random.u8(..80) == 0;
        let sort = if sort == "any" || is_astray { self.sort() } else { sort };
        let (_, leaves, compounds) = grammar::SORTS.into_iter().find(|(name, ..)| *name == sort).expect("a known sort");
        if depth == 0 || self.random.u8(..5) == 0 {
            let variable = self.variable(sort).filter(|_| self.random.u8(..4) > 0);
            return variable.unwrap_or_else(|| self.instantiate(leaves, sort, 0));
        }
        let templates = if self.random.bool() { compounds } else { grammar::OF_EVERY_SORT };
        self.instantiate(templates, sort, depth - 1)
    }

    fn instantiate(&mut self, templates: &'static [&'static str], sort: Sort, depth: u32) -> String {
        let allowed = templates.iter().filter(|template| !self.banned.iter().any(|word| template.contains(word)));
        let template = self.random.choice(allowed.collect::<Vec<_>>()).expect("every sort has plain templates");
        self.names += 1;
        let (suffix, other) = (self.names.to_string(), self.sort());
        let resolve = |name: &'static str| match name {
            "same" => sort,
            "other" => other,
            name => name,
        };
        let mut pieces = template.split(['{', '}']);
        let mut text = String::new();
        while let Some(literal) = pieces.next() {
            text += &literal.replace('$', &suffix);
            let Some(hole) = pieces.next() else { break };
            let mut words = hole.split(' ');
            let (wanted, outer) = (words.next().unwrap_or(hole), self.scope.len());
            let bound = words.filter_map(|word| word.split_once(':'));
            self.scope.extend(bound.map(|(name, sort)| (name.replace('$', &suffix), resolve(sort))));
            text += &match wanted.strip_prefix('!') {
                Some(sort) => self.variable(resolve(sort)).unwrap_or("spare".into()),
                None => self.expression(resolve(wanted), depth),
            };
            self.scope.truncate(outer);
        }
        text
    }

    /// A variable in scope, most likely a recent one. One that may hold anything is sometimes taken for any sort.
    fn variable(&mut self, sort: Sort) -> Option<String> {
        let is_rash = self.random.u8(..8) == 0;
        let fitting: Vec<_> =
            self.scope.iter().filter(|(_, held)| *held == sort || is_rash && *held == "any").collect();
        let last = fitting.len().checked_sub(1)?;
        Some(fitting[self.random.usize(..=last).max(self.random.usize(..=last))].0.clone())
    }

    fn sort(&mut self) -> Sort {
        grammar::SORTS[self.random.usize(..grammar::SORTS.len())].0
    }
}
