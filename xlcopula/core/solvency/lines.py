"""The lines of business. Each table orders them its own way, so they meet by identity."""

from enum import StrEnum


class Line(StrEnum):
    MOTOR_LIABILITY = "Motor vehicle liability"
    OTHER_MOTOR = "Other motor"
    MARINE = "Marine, aviation and transport"
    FIRE = "Fire and other damage to property"
    LIABILITY = "General liability"
    CREDIT = "Credit and suretyship"
    LEGAL = "Legal expenses"
    ASSISTANCE = "Assistance"
    MISCELLANEOUS = "Miscellaneous financial loss"
    NP_CASUALTY = "Non-proportional casualty"
    NP_MARINE = "Non-proportional marine, aviation and transport"
    NP_PROPERTY = "Non-proportional property"
    MEDICAL = "Medical expense"
    INCOME = "Income protection"
    WORKERS = "Workers' compensation"
    NP_HEALTH = "Non-proportional health"


#: Lines 1 to 9, on which QIS4 and Annex II agree.
DIRECT_NON_LIFE = (
    Line.MOTOR_LIABILITY,
    Line.OTHER_MOTOR,
    Line.MARINE,
    Line.FIRE,
    Line.LIABILITY,
    Line.CREDIT,
    Line.LEGAL,
    Line.ASSISTANCE,
    Line.MISCELLANEOUS,
)
