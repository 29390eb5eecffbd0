"""The Changes page: what is new since an earlier date, another folder or a saved briefing."""
