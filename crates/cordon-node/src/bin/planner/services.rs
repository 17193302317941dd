//! The operator's services, and the calls that wait for their answers.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use cordon_node::convert::text_message;
use cordon_node::{Result, Ros, ready};
use futures::StreamExt;
use futures::stream::{LocalBoxStream, SelectAll};
use r2r::std_srvs::srv::Trigger;
use r2r::{QosProfile, ServiceRequest};

#[derive(Clone, Copy, PartialEq)]
pub enum Service {
    NextEpisode,
    Pause,
    Resume,
    Reload,
}

pub struct Call(ServiceRequest<Trigger::Service>);

impl Call {
    pub fn answer(self, result: std::result::Result<&str, &str>) {
        let (Ok(message) | Err(message)) = result;
        // A caller that has gone needs no reply.
        self.0.respond(Trigger::Response { success: result.is_ok(), message: text_message(message) }).ok();
    }
}

pub struct Services {
    calls: SelectAll<LocalBoxStream<'static, (Service, Call)>>,
    /// Calls for an episode that has yet to be drawn.
    pub awaiting_draw: Vec<Call>,
    /// Calls whose episode has been drawn, each with the time of the draw and its answer.
    awaiting_goals: VecDeque<(Call, Instant, String)>,
    pub awaiting_reload: VecDeque<Call>,
}

impl Services {
    pub fn new(ros: &mut Ros) -> Result<Self> {
        let mut calls = SelectAll::new();
        for (service, name) in [
            (Service::NextEpisode, "~/next_episode"),
            (Service::Pause, "~/pause"),
            (Service::Resume, "~/resume"),
            (Service::Reload, "~/reload"),
        ] {
            // The default depth of 10 would lose calls that come in a burst.
            let requests = ros.node.create_service(name, QosProfile::services_default().keep_last(1000))?;
            calls.push(requests.map(move |request| (service, Call(request))).boxed_local());
        }
        Ok(Self { calls, awaiting_draw: Vec::new(), awaiting_goals: VecDeque::new(), awaiting_reload: VecDeque::new() })
    }

    pub fn poll(&mut self) -> Option<(Service, Call)> {
        ready(&mut self.calls)
    }

    pub fn drawn(&mut self, answer: &str) {
        self.awaiting_goals.extend(self.awaiting_draw.drain(..).map(|call| (call, Instant::now(), answer.to_owned())));
    }

    pub fn refuse_draw(&mut self, reason: &str) {
        self.awaiting_draw.drain(..).for_each(|call| call.answer(Err(reason)));
    }

    /// Answers the calls whose episode was drawn at least this long ago.
    pub fn answer_drawn(&mut self, age: Duration) {
        let due = self.awaiting_goals.iter().take_while(|(_, drawn, _)| drawn.elapsed() >= age).count();
        self.awaiting_goals.drain(..due).for_each(|(call, _, answer)| call.answer(Ok(&answer)));
    }
}
