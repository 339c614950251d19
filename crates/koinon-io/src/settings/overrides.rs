//! A flag also wins over the file's keys that it makes meaningless.

use koinon::internal::NetworkInternals;
use koinon::{Groups, ModelSpec, Network, Payoffs, Process};

use super::Settings;
use super::populations::has_game;

const GAME_KEYS: [&str; 5] = ["game", "scores", "payoffs", "formulas", "populations"];

impl Settings {
    /// Clears the file's keys that conflict with the flag `key`, which is to be set to `text`.
    /// Says whether that is a game to which the file's parameters do not belong.
    pub(super) fn clear_overridden(&mut self, key: &str, text: &str) -> bool {
        let text = text.trim().to_lowercase();
        let is_same_game =
            key == "game" && self.raw.spec.game.is_some_and(|game| game.name() == text);
        if GAME_KEYS.contains(&key) && !is_same_game {
            return self.clear_file_game(key);
        }
        if let ("process", Ok(process)) = (key, text.parse()) {
            self.clear_for_process(process);
        }
        self.clear_for_network(key);
        false
    }

    /// Keeps those of them that a measure, a definition or a cell still uses.
    pub(super) fn clear_file_parameters(&mut self) {
        let mut of_others = self.raw.spec.clone();
        (of_others.game, of_others.formulas) = (None, None);
        of_others.payoffs.get_or_insert_with(|| Payoffs::new(None, Vec::new()));
        let is_flag = |name: &String| self.origins[&format!("parameters.{name}")].is_flag;
        let all_tied = std::mem::take(&mut of_others.parameter_formulas);
        let mut used = of_others.parameter_names();
        // A parameter that stays may be a formula of further ones.
        while let Some((name, text)) = all_tied.iter().find(|own| {
            !of_others.parameter_formulas.contains_key(own.0)
                && (is_flag(own.0) || used.contains(own.0))
        }) {
            of_others.parameter_formulas.insert(name.clone(), text.clone());
            used = of_others.parameter_names();
        }
        self.raw.spec.parameters.retain(|name, _| is_flag(name) || used.contains(name));
        self.raw.spec.parameter_formulas = of_others.parameter_formulas;
    }

    /// Clears those of the file's parameters and ranges that only `earlier` strategies or an earlier network used.
    pub(super) fn clear_parameters_of(&mut self, earlier: &[String]) {
        let (spec, origins) = (&mut self.raw.spec, &self.origins);
        let used = spec.parameter_names();
        let is_flag = |name: &String| origins[&format!("parameters.{name}")].is_flag;
        let stays = |name: &String| !earlier.contains(name) || used.contains(name) || is_flag(name);
        spec.parameters.retain(|name, _| stays(name));
        spec.parameter_formulas.retain(|name, _| stays(name));
        let is_flag = |name: &str| origins[&format!("vary.{name}")].is_flag;
        let is_lost = |name: &str| {
            earlier.iter().any(|own| own == name) && used.iter().all(|own| own != name)
        };
        self.raw.axes.retain(|axis| !is_lost(axis.name()) || is_flag(axis.name()));
    }

    /// Those that the strategies of a repeated game name.
    pub(super) fn parameters_of_strategies(&self) -> Vec<String> {
        let mut alone = ModelSpec::default();
        alone.payoffs = Some(Payoffs::new(None, Vec::new()));
        alone.repeated = self.raw.spec.repeated.clone();
        alone.parameter_names()
    }

    pub(super) fn is_from_file(&self, key: &str) -> bool {
        self.origins.get(key).is_some_and(|origin| !origin.is_flag)
    }

    fn clear_file_game(&mut self, key: &str) -> bool {
        let [game, scores, payoffs, formulas, populations] =
            GAME_KEYS.map(|key| self.is_from_file(key));
        // Once they are read, the tables of a game of roles stand in its populations.
        let has_own_game =
            self.raw.spec.populations.iter().any(has_game) && (populations || payoffs);
        let [column_payoffs, roles] =
            ["column_payoffs", "roles"].map(|own| self.is_from_file(own) && key != "payoffs");
        // A file that names no game may be meant for the one that the flag names.
        let is_replaced = game || scores || payoffs || formulas || has_own_game;
        let (origins, size) = (&self.origins, self.is_from_file("group_size") && is_replaced);
        let is_same_key = (key == "payoffs" && payoffs)
            || (key == "formulas" && formulas)
            || (key == "populations" && has_own_game);
        let [layout, columns] =
            ["layout", "long_columns"].map(|key| self.is_from_file(key) && payoffs);
        let interaction = self.is_from_file("interaction");
        let (mut of_strategies, raw) = (self.parameters_of_strategies(), &mut self.raw);
        of_strategies
            .extend(raw.spec.network.iter().flat_map(Network::parameter_names).map(String::from));
        // New formulas may well use the parameters of the old.
        let is_new_game = match key {
            "formulas" | "populations" => !is_same_key,
            _ => is_replaced || key != "game",
        };
        if is_replaced && !is_same_key {
            let is_flag = |table: &str, name: &str| origins[&format!("{table}.{name}")].is_flag;
            raw.spec.definitions.retain(|name| is_flag("definitions", name));
            raw.lost_measures |= raw.spec.measures.iter().any(|own| !is_flag("measures", own.0));
            raw.spec.measures.retain(|name| is_flag("measures", name));
            let stays = |name: &String| is_flag("parameters", name) || of_strategies.contains(name);
            raw.spec.parameters.retain(|name, _| stays(name));
            raw.spec.parameter_formulas.retain(|name, _| stays(name));
        }
        raw.spec.group_size.take_if(|_| size && !is_same_key);
        raw.spec.interaction.take_if(|_| interaction && is_replaced && !is_same_key);
        raw.hints.layout.take_if(|_| layout);
        raw.hints.long_columns.take_if(|_| columns);
        raw.spec.game.take_if(|_| game);
        raw.spec.formulas.take_if(|_| formulas);
        raw.column_payoffs.take_if(|_| column_payoffs);
        raw.roles.take_if(|_| roles);
        if has_own_game || (populations && key != "payoffs") {
            raw.spec.populations.clear();
            self.origins.retain(|key, _| !key.starts_with("populations"));
        }
        let raw = &mut self.raw;
        if scores {
            (raw.spec.scores, raw.scores_file) = (None, None);
        }
        if payoffs {
            (raw.spec.payoffs, raw.payoffs_file) = (None, None);
        }
        is_new_game
    }

    fn clear_for_process(&mut self, process: Process) {
        let [population, groups, generations, time, burn_in, every] =
            ["population", "groups", "generations", "time", "burn_in", "every"]
                .map(|key| self.is_from_file(key));
        let (spec, run) = (&mut self.raw.spec, &mut self.raw.options.run);
        spec.population.take_if(|_| population && !process.is_stochastic());
        spec.groups.take_if(|how| {
            groups && *how == Groups::WithoutReplacement && !process.has_whole_counts()
        });
        let is_continuous = process == Process::ReplicatorOde;
        let has_other_unit = run.generations.take_if(|_| generations && is_continuous).is_some()
            | run.time.take_if(|_| time && !is_continuous).is_some();
        run.burn_in.take_if(|_| burn_in && has_other_unit);
        run.every.take_if(|_| every && has_other_unit);
    }
}
