"""Which frame answers which request, on a clock that the test moves."""

from decimal import Decimal

import pytest

from jjg.hardware.connection import Connection
from jjg.hardware.exchange import Exchange

LINE = b"S S     100.00 g\r\n"


class Talk:
    def __init__(self, protocol="mt-sics", **settings):
        self.exchange = Exchange(Connection(protocol, **settings), 0, identify=False)
        self.now = 0
        self.sent = []
        self.samples = []

    def tick(self, data=b"", reply=b""):
        if self.exchange.to_send(self.now):
            self.sent.append(self.now)
            data += reply
        self.samples += self.exchange.receive(data, self.now, self.now + 0.05)
        self.now += 0.05

    def run(self, seconds, reply=b""):
        for _ in range(round(seconds / 0.05)):
            self.tick(reply=reply)

    @property
    def printed(self):
        return [sample.reading.value for sample in self.samples if sample.printed]


def test_a_reply_is_dated_by_its_request():
    talk = Talk()
    talk.run(3, LINE)
    assert [sample.asked_at for sample in talk.samples] == talk.sent
    assert len(talk.sent) > 8
    assert talk.printed == []


def test_late_replies_keep_the_date_of_the_first_unanswered_request():
    talk = Talk()
    talk.run(4)
    assert len(talk.sent) == 3
    for _ in range(3):
        talk.tick(LINE)
        talk.run(0.1)
    assert [sample.asked_at for sample in talk.samples] == [talk.sent[0]] * 3
    talk.run(3, LINE)
    assert talk.samples[-1].asked_at == talk.sent[-1]
    assert talk.printed == []


def test_requests_that_were_lost_are_written_off():
    talk = Talk()
    talk.run(60)
    talk.run(6, LINE)
    assert talk.samples[-1].asked_at == talk.sent[-1]


def test_a_line_begun_before_the_request_is_dated_by_its_beginning():
    talk = Talk()
    talk.run(1, LINE)
    talk.samples.clear()
    while not talk.samples:
        talk.tick(reply=LINE)
    begun_at = talk.now
    talk.tick(LINE[:9])
    talk.run(0.5)
    talk.tick(LINE[9:])
    assert talk.samples[-1].asked_at == begun_at < talk.sent[-1]


def test_the_print_key_between_and_during_requests():
    for delay in range(6):
        talk = Talk()
        talk.run(2 + 0.05 * delay, LINE)
        talk.tick(LINE, reply=LINE)
        talk.run(3, LINE)
        assert talk.printed == [Decimal("100.00")]


def test_the_print_key_while_listening():
    talk = Talk(listen=True)
    for _ in range(2):
        talk.run(3)
        talk.tick(LINE)
    talk.run(3)
    assert (len(talk.printed), talk.sent) == (2, [])


def test_a_stream_is_neither_printed_nor_polled():
    talk = Talk()
    talk.run(2, LINE)
    for _ in range(20):
        talk.tick(LINE, reply=LINE)
        talk.run(0.5, LINE)
    assert len(talk.samples) > 20
    assert talk.printed == []
    assert talk.sent[-1] < 2.1


def test_a_stream_that_pauses_is_not_printed():
    talk = Talk(listen=True)
    talk.run(1)
    for pause in [0.1] * 6 + [2, 2]:
        talk.tick(LINE)
        talk.run(pause)
    assert (len(talk.samples), talk.printed) == (8, [])


def test_an_instrument_that_answers_twice_is_not_printing():
    talk = Talk()
    talk.run(10, LINE * 2)
    assert talk.samples
    assert talk.printed == []


def test_the_line_that_was_under_way_at_opening_is_dropped():
    talk = Talk("gng", listen=True)
    talk.tick(b"9.182 g \r\n-  29.182 g \r\n")
    talk.run(3)
    assert [(sample.reading.value, sample.printed) for sample in talk.samples] == [
        (Decimal("-29.182"), False)
    ]


@pytest.mark.parametrize("order", [1, -1])
def test_a_tared_balance_that_prints_gross_and_net_gives_the_net(order):
    both = (
        b"".join([b"Gross:  112.50 g G\r\n", b"Net:     12.50 g NET\r\n"][::order]) + b"Tare:  100.00 g T\r\n"
    )
    talk = Talk("ohaus")
    talk.run(1, both)
    talk.samples.clear()
    talk.run(6, both)
    assert {sample.reading.value for sample in talk.samples} == {None, Decimal("12.50")}
    talk = Talk("ohaus", listen=True)
    talk.run(3)
    talk.tick(both)
    talk.run(3)
    assert talk.printed == [Decimal("12.50")]


def test_gross_lines_count_again_as_soon_as_the_tare_is_cleared():
    talk = Talk("ohaus")
    talk.run(2, b"   12.50 g NET\r\n")
    talk.samples.clear()
    talk.run(2, b"  112.50 g G\r\n")
    assert {sample.reading.value for sample in talk.samples} == {Decimal("112.50")}


STABLE, UNSTABLE = b"N     +  100.000 g  \r\n", b"N     +   99.000    \r\n"


@pytest.mark.parametrize(
    ("protocol", "settings", "before", "settling"),
    [
        ("sbi", {}, STABLE, True),
        ("sbi", {}, UNSTABLE, False),  # so it does not wait
        ("sbi", {}, b"", False),  # it was never heard
        ("mt-sics", {}, LINE, False),
        ("mt-sics", {"request": "S"}, LINE, True),
    ],
)
def test_whose_silence_means_settling_and_for_how_long(protocol, settings, before, settling):
    talk = Talk(protocol, **settings)
    talk.run(2, before)
    assert not talk.exchange.settling(talk.now)
    for seconds in (1, 50):
        talk.run(seconds)
        assert talk.exchange.settling(talk.now) is settling
    talk.run(15)
    assert not talk.exchange.settling(talk.now)


def test_a_stream_of_stable_values_that_pauses_is_settling():
    talk = Talk("sbi", listen=True)
    for _ in range(8):
        talk.tick(STABLE)
        talk.run(0.15)
    talk.run(2)
    assert talk.exchange.settling(talk.now)
