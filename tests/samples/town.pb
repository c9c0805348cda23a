META
key;value
description;A made-up election in Sankt Pölten
num_projects;3
num_votes;5
budget;1000
vote_type;approval
PROJECTS
project_id;cost;name
a;500;"Bänke; und ""Bäume"""
b;300;"Brunnen" am Markt
c;700;Radweg
VOTES
voter_id;vote;age
1;a;30
2;a;41
3;a,b;52
4;c;63
5;;74
