"""The live workshop: rooms, rounds and scores. docs/workshop.md has the rules of its two games.

A round passes through these files in turn. briefing.py prepares it, plans.py checks what a team types, scoring.py
scores the plans, bills.py bills them in one future, and ranking.py ranks them. completing.py then adds what can
wait. rooms.py decides who may take each step, and store.py keeps the result.
"""
