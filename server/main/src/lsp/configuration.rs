//! The editor's settings, which it gives at the start, pushes later, or hands over when asked.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde_json::{Map, Value};
use tip_ide::{Setting, Settings};
use tower_lsp::lsp_types::{ConfigurationItem, MessageType, Registration};

use super::documents::Documents;
use super::session::Session;

const SECTION: &str = "tip";

pub(super) struct Configuration {
    session: Arc<Session>,
    documents: Arc<Documents>,
    state: Mutex<State>,
}

struct State {
    /// The flags and the `initializationOptions`, which the editor's section overrides.
    base: Settings,
    current: Settings,
    /// The mistakes that the user has been told of.
    mistakes: Vec<String>,
    /// Counts the changes announced, so that a late answer cannot undo a later change.
    generation: u64,
}

impl Configuration {
    pub(super) fn new(session: Arc<Session>, documents: Arc<Documents>, flags: Settings) -> Self {
        let state =
            State { base: flags.clone(), current: flags, mistakes: Vec::new(), generation: 0 };
        Self { session, documents, state: Mutex::new(state) }
    }

    pub(super) fn settings(&self) -> Settings {
        self.state().current.clone()
    }

    /// Takes the `initializationOptions`.
    pub(super) fn initialize(&self, options: &Value) {
        self.apply(options);
        let mut state = self.state();
        state.base = state.current.clone();
    }

    /// Asks for the settings, and to be told when they change.
    pub(super) fn subscribe(self: &Arc<Self>) {
        if self.session.features().registers_configuration {
            let method = "workspace/didChangeConfiguration".to_owned();
            let register_options = Some(serde_json::json!({ "section": SECTION }));
            let registration = Registration { id: method.clone(), method, register_options };
            let client = self.session.client.clone();
            tokio::spawn(async move { client.register_capability(vec![registration]).await });
        }
        self.pull();
    }

    /// Takes a `didChangeConfiguration`, which has the settings or is just a signal to ask.
    pub(super) fn changed(self: &Arc<Self>, pushed: &Value) {
        let has_settings =
            section(pushed).is_some_and(|it| it.keys().any(|name| Setting::named(name).is_some()));
        if has_settings
            || (pushed[SECTION].is_object() && !self.session.features().answers_configuration)
        {
            self.state().generation += 1;
            self.apply(pushed);
        } else {
            self.pull();
        }
    }

    fn pull(self: &Arc<Self>) {
        if !self.session.features().answers_configuration {
            return;
        }
        self.state().generation += 1;
        let (generation, this) = (self.state().generation, Arc::clone(self));
        tokio::spawn(async move {
            let item = ConfigurationItem { scope_uri: None, section: Some(SECTION.to_owned()) };
            if let Ok(answers) = this.session.client.configuration(vec![item]).await
                && this.state().generation == generation
            {
                this.apply(answers.first().unwrap_or(&Value::Null));
            }
        });
    }

    fn apply(&self, json: &Value) {
        let mut state = self.state();
        let (settings, mistakes) = parse(json, state.base.clone());
        for mistake in mistakes.iter().filter(|mistake| !state.mistakes.contains(mistake)) {
            let (client, message) = (self.session.client.clone(), format!("tip-lsp: {mistake}"));
            tokio::spawn(async move { client.show_message(MessageType::WARNING, message).await });
        }
        state.mistakes = mistakes;
        if settings == state.current {
            return;
        }

        self.documents.reconfigure(&settings);
        state.current = settings;
        if self.session.features().refreshes_hints && !self.documents.is_empty() {
            let client = self.session.client.clone();
            tokio::spawn(async move { client.inlay_hint_refresh().await });
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Our settings, with or without the name of the section around them.
fn section(json: &Value) -> Option<&Map<String, Value>> {
    json[SECTION].as_object().or(json.as_object())
}

/// Applies the valid settings, and describes the others. Unknown names are no mistake, as the
/// editor plug-ins keep their own options in the same section.
fn parse(json: &Value, mut settings: Settings) -> (Settings, Vec<String>) {
    let entries = section(json).into_iter().flatten();
    let ours = entries.filter(|(name, value)| Setting::named(name).is_some() && !value.is_null());
    let mistakes = ours.filter_map(|(name, value)| settings.set(name, &as_flag(value)).err());
    let mistakes = mistakes.map(|mistake| mistake.to_string()).collect();
    (settings, mistakes)
}

/// A JSON value as it would be written after a flag.
fn as_flag(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(as_flag).collect::<Vec<_>>().join(","),
        // Lua cannot tell an empty list from an empty table.
        Value::Object(fields) if fields.is_empty() => String::new(),
        other => other.to_string(),
    }
}
