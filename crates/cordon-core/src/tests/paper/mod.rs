mod algorithm;
mod density;
mod pruning;
mod routes;
