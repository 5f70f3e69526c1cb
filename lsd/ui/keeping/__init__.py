"""Keeps the visitor's models and cases in their browser. `browser.py` connects it to Streamlit."""
