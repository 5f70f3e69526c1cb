"""A room played without any screen."""

from functools import cache

from lsd.workshop import analyses
from lsd.workshop.briefing import setup_for
from lsd.workshop.completing import further_scores, is_complete
from lsd.workshop.names import new_token
from lsd.workshop.plans import reviewed
from lsd.workshop.ranking import ranking_of
from lsd.workshop.scoring import reveal_of, scores_of

prepared = cache(setup_for)


class Game:
    """A room with its facilitator, `host`, and with teams that go by their names."""

    def __init__(self, rooms, model, *names):
        self.rooms = rooms
        self.model = model
        self.tokens = {}
        self.teams = {}
        self.code, self.token = rooms.open(model)
        self.host = rooms.facilitator(self.code, self.token)
        for name in names:
            self.join(name)

    @classmethod
    def of(cls, host):
        """The facilitator's side of a room that is already open."""
        game = cls.__new__(cls)
        game.rooms = host.rooms
        game.code = host.code
        game.host = host
        game.model = host.room().model
        return game

    @property
    def round(self):
        return self.host.room().round

    def join(self, name):
        token = new_token()
        self.teams[name] = self.rooms.join(self.code, token, "a phone", name)
        self.tokens[name] = token
        return self.teams[name]

    def start(self, *settings):
        """Start the next round. `settings` are those of `setup_for`: the game, the clusters and the surprise."""
        number = self.round.number + 1 if self.round else 1
        self.host.start_round(number, prepared(self.model, *settings), minutes=5)

    def review(self, name, plan):
        return reviewed(*self.teams[name].task(self.round.number), plan)

    def submit(self, name, plan):
        review = self.review(name, plan)
        assert review.passes, review
        self.teams[name].submit(self.round.number, review.capacities)

    def reveal(self, state=0, level="high", complete=True):
        """Close the round, score it and reveal a chosen future. Returns each placing by name."""
        self.host.close_round(self.round.number)
        closed = self.round
        scores = scores_of(closed.setup, closed.seats, closed.plans)
        future = analyses.chosen_future(closed.setup.model, state, level)
        self.host.reveal(closed.number, closed.plans, reveal_of(closed.setup, scores, future, is_drawn=False))
        if complete:
            self.complete_scores()
        return self.ranking()

    def complete_scores(self):
        for number in range(1, self.round.number + 1):
            while not is_complete(played := self.rooms.store.round(self.code, number)):
                self.host.keep_scores(number, further_scores(played))

    def debrief(self):
        self.host.debrief(self.round.number)

    def ranking(self):
        return {placing.name: placing for placing in ranking_of(self.host.room(), self.round)}
