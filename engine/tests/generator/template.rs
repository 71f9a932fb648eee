//! Grows a text from templates, whose holes are words of two or more capital letters.

use fastrand::Rng;

/// A word, with the alternatives that end a nesting and those that go deeper.
pub type Rule = (&'static str, &'static [&'static str], &'static [&'static str]);

pub struct Grammar<'a> {
    pub rules: &'a [Rule],
    /// The words that stand for one template throughout a text.
    pub fixed: &'a [(&'a str, &'a str)],
}

impl Grammar<'_> {
    pub fn expand(&self, template: &str, depth: u32, random: &mut Rng) -> String {
        let hole = template.as_bytes().windows(2).position(|pair| pair.iter().all(u8::is_ascii_uppercase));
        let Some(start) = hole else { return template.to_owned() };
        let (before, rest) = template.split_at(start);
        let (word, after) = rest.split_at(rest.find(|c: char| !c.is_uppercase()).unwrap_or(rest.len()));
        let filled = self.expand(self.choose(word, depth, random), depth.saturating_sub(1), random);
        format!("{before}{filled}{}", self.expand(after, depth, random))
    }

    fn choose(&self, word: &str, depth: u32, random: &mut Rng) -> &str {
        if let Some((_, text)) = self.fixed.iter().find(|(name, _)| *name == word) {
            return text;
        }
        let &(_, ends, nests) = self.rules.iter().find(|(name, ..)| *name == word).expect("a known word");
        let goes_deeper = ends.is_empty() || (!nests.is_empty() && random.u32(..4) < depth);
        let choices = if goes_deeper { nests } else { ends };
        choices[random.usize(..choices.len())]
    }
}
