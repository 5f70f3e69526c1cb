"""Sentences for people, made from models and from the numbers that the analyses give.

The folders are those of lsd.analysis, one for each question.
"""
