"""The review page and its JSON API. It needs the `web` extra.

routes.py lists the calls, review.py does what they ask, folder.py keeps the result, and worker.py does the reading.
"""
