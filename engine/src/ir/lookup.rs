//! The names by which a user knows functions.

use super::{Code, FunctionId};

impl Code {
    /// The functions that the user wrote, top levels included.
    pub fn user_functions(&self) -> impl Iterator<Item = FunctionId> {
        self.functions.iter().filter(|(_, function)| !function.in_library).map(|(id, _)| id)
    }

    /// What the language calls a function that has no name.
    pub fn nameless(&self) -> &'static str {
        if self.features.julia { "anonymous" } else { "lambda" }
    }

    /// A library function without a name goes by that of the procedure that it is part of.
    pub fn library_name(&self, function: FunctionId) -> String {
        let mut enclosing = std::iter::successors(Some(function), |&inner| self.functions[inner].parent);
        enclosing
            .find_map(|id| self.functions[id].name)
            .map_or(self.nameless(), |name| self.symbols.name(name))
            .to_owned()
    }

    /// The names of the user's functions, sorted, each once.
    pub fn function_names(&self) -> Vec<String> {
        let mut names: Vec<String> = self.user_functions().map(|function| self.function_name(function)).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// The user's functions that answer to `NAME`, `NAME@POSITION` or `lambda@POSITION`.
    pub fn functions_called(&self, text: &str) -> Vec<FunctionId> {
        let answers = |&function: &FunctionId| {
            let function = &self.functions[function];
            let name = function.name.map(|name| self.symbols.name(name));
            let mut places = name
                .into_iter()
                .chain(["lambda", self.nameless()])
                .filter_map(|name| text.strip_prefix(name)?.strip_prefix('@'));
            name == Some(text) || places.any(|place| place == self.sources.position(function.span).to_string())
        };
        self.user_functions().filter(answers).collect()
    }
}
