mod algorithm;
mod density;
pub(crate) mod games;
mod pruning;
mod routes;
