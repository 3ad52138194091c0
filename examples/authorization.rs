//! Authorization: one policy, loaded once, judges requests that are Rust structs.
//!
//! The policy runs in a sandbox and on a budget. Each request brings its own facts, which no other
//! request sees, so the same `Query` can serve many threads.

use std::time::Duration;

use hornpipe::{Error, Limits, Prolog, Query, Serde};
use serde::{Deserialize, Serialize};

const POLICY: &str = "
    :- thread_local user/2, document/3.

    allowed(_, because_admin) :-
        has_role(admin).
    allowed(Action, as_owner) :-
        user(Name, _),
        document(Name, _, State),
        \\+ ( Action == edit, State == archived ).
    allowed(read, through_team(Team)) :-
        document(_, Team, State),
        State \\== draft,
        has_role(member(Own)),
        within(Own, Team).

    has_role(Role) :-
        user(_, Roles),
        member(Role, Roles).

    within(Team, Team).
    within(Team, Outer) :-
        parent_team(Team, Parent),
        within(Parent, Outer).
";

#[derive(Serialize)]
struct User {
    name: &'static str,
    roles: Vec<Role>,
}

#[derive(Serialize)]
enum Role {
    Admin,
    Member(&'static str),
}

#[derive(Serialize)]
struct Document {
    owner: &'static str,
    team: &'static str,
    state: State,
}

#[derive(Serialize)]
enum State {
    Draft,
    Published,
    Archived,
}

#[derive(Debug, Serialize)]
enum Action {
    Read,
    Edit,
}

#[derive(Debug, PartialEq, Deserialize)]
enum Reason {
    BecauseAdmin,
    AsOwner,
    ThroughTeam(String),
}

struct Policy(Query);

impl Policy {
    fn load(rules: &str) -> Result<Self, Error> {
        let prolog = Prolog::builder().sandboxed().build();
        prolog.define("parent_team", |team: String| {
            team.rsplit_once('/').map(|(parent, _)| parent.to_owned())
        })?;
        prolog.consult_str(rules)?;
        let limits = Limits::default().inferences(10_000).memory(1 << 20).time(Duration::from_secs(5));
        Ok(Self(prolog.query("allowed(Action, Reason)")?.limits(limits)))
    }

    /// Why the action is allowed, if it is.
    fn judge(&self, user: &User, action: &Action, document: &Document) -> Result<Option<Reason>, Error> {
        let query =
            self.0.clone().assume([Serde(user)]).assume([Serde(document)]).bind("Action", Serde(action));
        query.first()?.map(|answer| answer.get("Reason").map(|Serde(reason)| reason)).transpose()
    }
}

fn main() -> Result<(), Error> {
    let policy = Policy::load(POLICY)?;
    let ada = User { name: "ada", roles: vec![] };
    let bob = User { name: "bob", roles: vec![Role::Member("engineering/storage")] };
    let root = User { name: "root", roles: vec![Role::Admin] };
    let document = |state| Document { owner: "ada", team: "engineering", state };

    for (user, action, document, expected) in [
        (&ada, Action::Edit, document(State::Draft), Some(Reason::AsOwner)),
        (&ada, Action::Edit, document(State::Archived), None),
        (&bob, Action::Read, document(State::Draft), None),
        (&bob, Action::Read, document(State::Published), Some(Reason::ThroughTeam("engineering".into()))),
        (&root, Action::Edit, document(State::Archived), Some(Reason::BecauseAdmin)),
    ] {
        let verdict = policy.judge(user, &action, &document)?;
        println!("{} may {action:?} {}: {verdict:?}", user.name, Serde(&document).to_term()?);
        assert_eq!(verdict, expected);
    }
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
