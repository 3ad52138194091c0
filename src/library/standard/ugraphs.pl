% Directed graphs without weights. A graph is a list of Vertex-Neighbours in the
% standard order, with a pair for every vertex; Neighbours is an ordered set.
:- module(ugraphs,
          [ vertices_edges_to_ugraph/3, vertices/2, edges/2, neighbours/3,
            neighbors/3, add_vertices/3, del_vertices/3, add_edges/3, del_edges/3,
            transpose_ugraph/2, ugraph_union/3, complement/2, compose/3,
            reachable/3, transitive_closure/2, top_sort/2, top_sort/3,
            ugraph_layers/2, connect_ugraph/3
          ]).

%!  vertices_edges_to_ugraph(+Vertices, +Edges, -Graph) is det.
%   Graph has the From-To pairs in Edges, their ends, and Vertices.
vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    sort(Edges, Sorted),
    pairs_keys_values(Sorted, Sources, Targets),
    append([Vertices, Sources, Targets], Mentioned),
    sort(Mentioned, All),
    group_pairs_by_key(Sorted, Groups),
    fill_in(All, Groups, Graph).

fill_in([], _, []).
fill_in([Vertex|Vertices], Groups, [Vertex-Neighbours|Graph]) :-
    (   Groups = [Source-Targets|Rest],
        Source == Vertex
    ->  Neighbours = Targets,
        fill_in(Vertices, Rest, Graph)
    ;   Neighbours = [],
        fill_in(Vertices, Groups, Graph)
    ).

%!  vertices(+Graph, -Vertices) is det.
%   Vertices is the ordered set of the vertices of Graph.
vertices(Graph, Vertices) :-
    pairs_keys(Graph, Vertices).

%!  edges(+Graph, -Edges) is det.
%   Edges is the ordered set of the From-To pairs of Graph.
edges(Graph, Edges) :-
    foldl(edges_of_vertex, Graph, Edges, []).

edges_of_vertex(From-Neighbours, Edges, Tail) :-
    foldl(edge(From), Neighbours, Edges, Tail).

edge(From, To, [From-To|Edges], Edges).

%!  neighbours(+Vertex, +Graph, -Neighbours) is semidet.
%   Neighbours holds the vertices to which Vertex has an edge.
neighbours(Vertex, [First-Targets|Graph], Neighbours) :-
    (   First == Vertex
    ->  Neighbours = Targets
    ;   neighbours(Vertex, Graph, Neighbours)
    ).

%!  neighbors(+Vertex, +Graph, -Neighbours) is semidet.
%   Another spelling of neighbours/3.
neighbors(Vertex, Graph, Neighbours) :-
    neighbours(Vertex, Graph, Neighbours).

%!  add_vertices(+Graph0, +Vertices, -Graph) is det.
%   Graph is Graph0 with Vertices.
add_vertices(Graph0, Vertices, Graph) :-
    vertices_edges_to_ugraph(Vertices, [], Added),
    ugraph_union(Graph0, Added, Graph).

%!  add_edges(+Graph0, +Edges, -Graph) is det.
%   Graph is Graph0 with Edges and their ends.
add_edges(Graph0, Edges, Graph) :-
    vertices_edges_to_ugraph([], Edges, Added),
    ugraph_union(Graph0, Added, Graph).

%!  del_vertices(+Graph0, +Vertices, -Graph) is det.
%   Graph is Graph0 without Vertices and the edges that touch them.
del_vertices(Graph0, Vertices, Graph) :-
    sort(Vertices, Sorted),
    map_list_to_pairs(=, Sorted, Pairs),
    ord_list_to_assoc(Pairs, Unwanted),
    convlist(without_vertices(Unwanted), Graph0, Graph).

without_vertices(Unwanted, Vertex-Neighbours, Vertex-Kept) :-
    \+ is_key(Unwanted, Vertex),
    exclude(is_key(Unwanted), Neighbours, Kept).

is_key(Assoc, Key) :-
    get_assoc(Key, Assoc, _).

%!  del_edges(+Graph0, +Edges, -Graph) is det.
%   Graph is Graph0 without Edges. It keeps every vertex.
del_edges(Graph0, Edges, Graph) :-
    sort(Edges, Unwanted),
    edges(Graph0, All),
    ord_subtract(All, Unwanted, Kept),
    vertices(Graph0, Vertices),
    vertices_edges_to_ugraph(Vertices, Kept, Graph).

%!  transpose_ugraph(+Graph, -Transposed) is det.
%   Transposed is Graph with every edge turned round.
transpose_ugraph(Graph, Transposed) :-
    edges(Graph, Edges),
    transpose_pairs(Edges, Turned),
    vertices(Graph, Vertices),
    vertices_edges_to_ugraph(Vertices, Turned, Transposed).

%!  ugraph_union(+Graph1, +Graph2, -Union) is det.
%   Union has the vertices and edges of both graphs.
ugraph_union(Graph1, Graph2, Union) :-
    append(Graph1, Graph2, Both),
    keysort(Both, Sorted),
    group_pairs_by_key(Sorted, Groups),
    maplist(join_neighbours, Groups, Union).

join_neighbours(Vertex-Sets, Vertex-Neighbours) :-
    ord_union(Sets, Neighbours).

%!  complement(+Graph, -Complement) is det.
%   Complement joins two different vertices exactly where Graph does not.
complement(Graph, Complement) :-
    vertices(Graph, Vertices),
    maplist(strangers(Vertices), Graph, Complement).

strangers(Vertices, Vertex-Neighbours, Vertex-Strangers) :-
    ord_add_element(Neighbours, Vertex, Known),
    ord_subtract(Vertices, Known, Strangers).

%!  compose(+First, +Second, -Composed) is det.
%   Composed has an edge for each edge of First followed by an edge of Second.
compose(First, Second, Composed) :-
    vertices(Second, Vertices),
    add_vertices(First, Vertices, Starts),
    ord_list_to_assoc(Second, Index),
    maplist(step_further(Index), Starts, Composed).

step_further(Index, Vertex-Neighbours, Vertex-Further) :-
    convlist(neighbours_in(Index), Neighbours, Sets),
    ord_union(Sets, Further).

neighbours_in(Index, Vertex, Neighbours) :-
    get_assoc(Vertex, Index, Neighbours).

%!  reachable(+Vertex, +Graph, -Vertices) is semidet.
%   Vertices is the ordered set of Vertex and all that can be reached from it.
reachable(Vertex, Graph, Vertices) :-
    ord_list_to_assoc(Graph, Index),
    reached_from([Vertex], Index, Vertices).

reached_from(Starts, Index, Vertices) :-
    empty_assoc(Nothing),
    foldl(visit(Index), Starts, Nothing, Seen),
    assoc_to_keys(Seen, Vertices).

visit(Index, Vertex, Seen0, Seen) :-
    (   get_assoc(Vertex, Seen0, _)
    ->  Seen = Seen0
    ;   put_assoc(Vertex, Seen0, seen, Seen1),
        get_assoc(Vertex, Index, Neighbours),
        foldl(visit(Index), Neighbours, Seen1, Seen)
    ).

%!  transitive_closure(+Graph, -Closure) is det.
%   Closure has an edge for each path of one or more edges in Graph.
transitive_closure(Graph, Closure) :-
    ord_list_to_assoc(Graph, Index),
    maplist(close_vertex(Index), Graph, Closure).

close_vertex(Index, Vertex-Neighbours, Vertex-Reached) :-
    reached_from(Neighbours, Index, Reached).

%!  top_sort(+Graph, -Sorted) is semidet.
%   Sorted lists the vertices so that every edge leads forward. Fails on a cycle.
top_sort(Graph, Sorted) :-
    ordering_state(Graph, Sources, Index, Waiting),
    peel_vertices(Sources, Index, Waiting, Sorted).

% The vertex that was freed last comes next.
peel_vertices([], _, Waiting, []) :-
    map_assoc(==(0), Waiting).
peel_vertices([Vertex|Free0], Index, Waiting0, [Vertex|Sorted]) :-
    neighbours_in(Index, Vertex, Targets),
    foldl(release, Targets, Waiting0-Free0, Waiting-Free),
    peel_vertices(Free, Index, Waiting, Sorted).

%!  top_sort(+Graph, -Sorted, ?Tail) is semidet.
%   As top_sort/2, with Sorted ending in Tail.
top_sort(Graph, Sorted, Tail) :-
    top_sort(Graph, Vertices),
    append(Vertices, Tail, Sorted).

%!  ugraph_layers(+Graph, -Layers) is semidet.
%   Layers groups the vertices by the longest path that leads to them. Fails on a cycle.
ugraph_layers(Graph, Layers) :-
    ordering_state(Graph, Sources, Index, Waiting),
    peel_layers(Sources, Index, Waiting, Layers).

% Waiting maps each vertex to the number of edges that lead to it, which is 0 for Sources.
ordering_state(Graph, Sources, Index, Waiting) :-
    transpose_ugraph(Graph, Transposed),
    maplist(count_incoming, Transposed, Counts),
    convlist(source_vertex, Counts, Sources),
    ord_list_to_assoc(Graph, Index),
    ord_list_to_assoc(Counts, Waiting).

count_incoming(Vertex-Sources, Vertex-Count) :-
    length(Sources, Count).

source_vertex(Vertex-0, Vertex).

peel_layers([], _, Waiting, []) :-
    map_assoc(==(0), Waiting).
peel_layers([Vertex|Vertices], Index, Waiting0, [[Vertex|Vertices]|Layers]) :-
    maplist(neighbours_in(Index), [Vertex|Vertices], Sets),
    append(Sets, Targets),
    foldl(release, Targets, Waiting0-[], Waiting-Freed),
    sort(Freed, Next),
    peel_layers(Next, Index, Waiting, Layers).

release(Vertex, Waiting0-Freed0, Waiting-Freed) :-
    get_assoc(Vertex, Waiting0, Count0, Waiting, Count),
    Count is Count0 - 1,
    (   Count =:= 0
    ->  Freed = [Vertex|Freed0]
    ;   Freed = Freed0
    ).

%!  connect_ugraph(+Graph, -Start, -Connected) is det.
%   Connected is Graph with a new first vertex Start that has an edge to every other.
connect_ugraph([], 0, []).
connect_ugraph([First-Neighbours|Graph], Start, [Start-Vertices, First-Neighbours|Graph]) :-
    vertices([First-Neighbours|Graph], Vertices),
    (   number(First)
    ->  Start is First - 1
    ;   Start = 0
    ).
