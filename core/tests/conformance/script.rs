//! A card that answers from a script.

use std::collections::{HashMap, VecDeque};
use std::sync::{Arc, Mutex};

use data_encoding::HEXLOWER;
use serde_json::Value;
use tillseal_core::iso7816::{Card, CardError};

use crate::Outcome;
use crate::json::{hex, list, optional_hex};

pub(crate) struct Script {
    atr: Vec<u8>,
    answers: HashMap<Vec<u8>, Vec<u8>>,
    steps: Arc<Mutex<VecDeque<Value>>>,
}

impl Script {
    /// Panics unless `dialogue` takes every step and sends nothing else that has no answer.
    pub(crate) fn play(script: &Value, dialogue: impl FnOnce(Self) -> Outcome) -> Outcome {
        let steps = Arc::new(Mutex::new(list(&script["steps"]).iter().cloned().collect()));
        let answers = answers(script).collect();
        let outcome = dialogue(Self { atr: hex(&script["atr"]), answers, steps: steps.clone() });
        assert_eq!(steps.lock().unwrap().front(), None, "a step was not taken");
        outcome
    }
}

fn answers(holder: &Value) -> impl Iterator<Item = (Vec<u8>, Vec<u8>)> {
    list(&holder["answers"]).iter().map(|pair| (hex(&pair["command"]), hex(&pair["response"])))
}

impl Card for Script {
    fn begin(&mut self) -> Result<Vec<u8>, CardError> {
        Ok(self.atr.clone())
    }

    fn transmit(&mut self, command: &[u8]) -> Result<Vec<u8>, CardError> {
        let mut steps = self.steps.lock().unwrap();
        if steps.front().is_some_and(|step| hex(&step["command"]) == command) {
            let step = steps.pop_front().unwrap();
            self.answers.extend(answers(&step));
            return optional_hex(&step["response"]).ok_or(CardError::OutcomeUnknown("lost".into()));
        }
        let answer = self.answers.get(command).cloned();
        Ok(answer.unwrap_or_else(|| panic!("no answer to {}", HEXLOWER.encode(command))))
    }

    fn end(&mut self) {}
}
